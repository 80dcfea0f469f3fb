// Step 1: preview a table, correct the reading, and train on it.

import { upload } from "../api/http.js";
import { grouping } from "../tables/grouping.js";
import { readingForm } from "../tables/reading-form.js";
import { firstValues, understood } from "../tables/understood.js";
import { activity } from "../ui/activity.js";
import { byId, fill } from "../ui/dom.js";
import { dropZone } from "../ui/drop-zone.js";
import { withoutExtension } from "../ui/format.js";
import { outcomeOf } from "../ui/job-progress.js";
import { notice, warningNotices } from "../ui/notices.js";
import { usualNoun } from "../ui/words.js";

/** `onTrained` is given the id of each new model. */
export function trainingStep(onTrained) {
  let file;
  const [form, status, previewArea] = ["form", "status", "preview"].map((part) => byId(`training-${part}`));
  const run = activity(status);
  const reading = readingForm({ withTransform: true, onChange: preview });
  const replicates = grouping({ canPool: false });
  const zone = dropZone({
    label: "Training table",
    prompt: "Drop a table of ordinary samples, or choose a file",
    hint: "CSV, Excel, Parquet, GCT or GEO, either way round. Best with 20 samples or more.",
    onFile(chosen) {
      useFile(chosen);
      preview();
    },
  });
  fill(byId("training-file"), zone.element);
  fill(byId("training-reading"), reading.element);
  form.querySelector(".fields").append(replicates.element);

  function useFile(chosen) {
    file = chosen;
    zone.show(file);
    reading.reset(file);
    form.elements.name.value = withoutExtension(file?.name ?? "").slice(0, form.elements.name.maxLength);
    hidePreview();
  }

  function hidePreview() {
    fill(previewArea);
    form.hidden = true;
  }

  function preview() {
    run("Reading the table…", async (signal) => {
      try {
        const reply = await upload("/preview", file, reading.options(), signal);
        const noun = usualNoun();
        fill(previewArea, understood(reply.input, noun), firstValues(reply, noun), warningNotices(reply.warnings));
        reading.showRoles(reply);
        replicates.offerFor(reply.samples ?? Array(reply.input.n_samples).fill(""));
        form.hidden = false;
      } catch (error) {
        if (!signal.aborted) hidePreview();
        return reading.helpWith(error);
      }
    });
  }

  /** Runs `work` with everything disabled that would start another fit over it. */
  async function exclusively(message, work) {
    const starters = [zone.element, reading.element, form];
    for (const element of starters) element.inert = true;
    await run(message, work);
    for (const element of starters) element.inert = false;
  }

  /** Resolves to a notice if the fit was cancelled. */
  async function fit(table, options) {
    const job = await outcomeOf(await upload("/train", table, options), status, "Learning the network");
    if (!job) return notice("note", "Training was cancelled, and no model was saved.");
    useFile(undefined);
    await onTrained(job.model_id);
  }

  form.addEventListener("submit", (event) => {
    event.preventDefault();
    exclusively("Sending the table…", async () =>
      fit(file, { ...reading.options(), name: form.elements.name.value.trim(), groups: replicates.labels() }),
    );
  });

  return { refresh: () => file && preview() };
}
