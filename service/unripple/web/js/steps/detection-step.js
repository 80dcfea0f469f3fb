// Step 2: judge new samples, as soon as there is both a model and a file, and again after each change.

import { detect, rankingAsCsv } from "../api/detection.js";
import { resultsView } from "../results/results-view.js";
import { grouping } from "../tables/grouping.js";
import { knowledgeForm } from "../tables/knowledge-form.js";
import { readingForm } from "../tables/reading-form.js";
import { understood } from "../tables/understood.js";
import { activity } from "../ui/activity.js";
import { byId, fill, folded, h, reveal } from "../ui/dom.js";
import { downloadButton } from "../ui/download.js";
import { dropZone } from "../ui/drop-zone.js";
import { choiceField, setValues, valuesIn } from "../ui/fields.js";
import { notice } from "../ui/notices.js";
import { usualNoun } from "../ui/words.js";

/** `onJudged` is given the file and the options of each detection that succeeds. */
export function detectionStep({ onJudged, onRemoved }) {
  let model, file;
  let isNewTable = false;
  const [results, inputArea, optionsArea] = ["results", "detection-input", "detection-options"].map(byId);
  const run = activity(byId("detection-status"));
  const reading = readingForm({ withTransform: false, onChange: readAfresh });
  const replicates = grouping({ canPool: true, onChange: judge });
  const knowledge = knowledgeForm({ onChange: judge });
  const rankingFields = ["alpha", "method", "top_k"].map((name) => choiceField(name));
  const rankingOptions = h("div", { class: "fields", onchange: judge }, rankingFields);
  const zone = dropZone({
    label: "New samples",
    prompt: "Drop the samples to examine, or choose a file",
    hint: "The same genes or signals as in step 1, in any order. One sample is enough.",
    onFile: useFile,
    onRemove() {
      useFile(undefined);
      onRemoved();
    },
  });
  fill(byId("detection-file"), zone.element);
  fill(byId("detection-grouping"), replicates.element);
  fill(
    optionsArea,
    reading.element,
    folded("Add what you know", knowledge.element),
    folded("Ranking options", rankingOptions),
  );

  /** `earlier` holds the options of a detection that is taken up again. */
  function useFile(chosen, earlier) {
    file = chosen;
    zone.show(file);
    reading.reset(file, earlier);
    if (earlier) {
      knowledge.set(earlier);
      setValues(rankingOptions, earlier);
    }
    optionsArea.hidden = !file;
    readAfresh();
  }

  function useModel(id) {
    model = id;
    readAfresh();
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
    run("Taking away the ripple…", async (signal) => {
      try {
        const chosen = { ...reading.options(), ...knowledge.options(), ...valuesIn(rankingOptions) };
        const options = { model, ...chosen, groups: replicates.labels() };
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
    fill(inputArea, understood(detection.input, usualNoun()));
    fill(results, resultsView(detection, usualNoun(), download));
    onJudged(file, options);
    if (!isNewTable) return;
    isNewTable = false;
    knowledge.offer(detection);
    replicates.offerFor(detection.results.map((result) => result.sample));
    reveal(results);
  }

  return { useModel, useFile, refresh: judge };
}
