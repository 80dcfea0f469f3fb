// Step 2: judge new samples, as soon as there is both a model and a file, and again after each change.

import { detect, rankingAsCsv } from "../api/detection.js";
import { METHOD_NAMES } from "../methods.js";
import { resultsView } from "../results/results-view.js";
import { grouping } from "../tables/grouping.js";
import { readingForm } from "../tables/reading-form.js";
import { understood } from "../tables/understood.js";
import { activity } from "../ui/activity.js";
import { byId, fill, optionsFrom, reveal, valuesIn } from "../ui/dom.js";
import { downloadButton } from "../ui/download.js";
import { dropZone } from "../ui/drop-zone.js";
import { notice } from "../ui/notices.js";

export function detectionStep() {
  let model, file, example;
  let isNewTable = false;
  const [results, inputArea, rankingOptions] = ["results", "detection-input", "detection-options"].map(byId);
  const run = activity(byId("detection-status"));
  const reading = readingForm({ withTransform: false, onChange: readAfresh });
  const replicates = grouping({ canPool: true, onChange: judge });
  const zone = dropZone({
    label: "New samples",
    prompt: "Drop the samples to examine, or choose a file",
    hint: "The same units as in step 1, in any order. One sample is enough.",
    onFile: useFile,
  });
  fill(byId("detection-file"), zone.element);
  fill(byId("detection-reading"), reading.element);
  fill(byId("detection-grouping"), replicates.element);
  fill(rankingOptions.querySelector("[name=method]"), optionsFrom(METHOD_NAMES));
  rankingOptions.addEventListener("change", judge);

  /** `known` comes with the example's file: the true `targets` by sample, and a `note` to show above the results. */
  function useFile(chosen, known) {
    [file, example] = [chosen, known];
    zone.show(file);
    reading.reset(file);
    rankingOptions.hidden = !file;
    readAfresh();
  }

  function useModel(id) {
    model = id;
    // The example's samples mean nothing to another model.
    if (example) useFile(undefined);
    else readAfresh();
  }

  /** The samples may now be others, so their groups are void. */
  function readAfresh() {
    isNewTable = true;
    replicates.offerFor([]);
    fill(inputArea);
    judge();
  }

  function judge() {
    if (!model || !file) {
      fill(results);
      run(null, async () => file && notice("note", "These samples will be examined as soon as step 1 has a model."));
      return;
    }
    results.ariaBusy = "true";
    run("Filtering out the ripple…", async (signal) => {
      try {
        const options = { model, ...reading.options(), ...valuesIn(rankingOptions), groups: replicates.labels() };
        show(await detect(file, options, signal), options);
      } catch (error) {
        if (!signal.aborted) fill(results);
        return reading.helpWith(error);
      } finally {
        if (!signal.aborted) results.ariaBusy = null;
      }
    });
  }

  function show(detection, options) {
    const download = downloadButton("Download ranking (CSV)", "targets.csv", () => rankingAsCsv(file, options));
    fill(inputArea, understood(detection.input));
    fill(results, resultsView(detection, download, example));
    if (!isNewTable) return;
    isNewTable = false;
    replicates.offerFor(detection.results.map((result) => result.sample));
    reveal(results);
  }

  return { useModel, useFile };
}
