// The first view: one place to drop a file, an example of each kind, and the latest analyses.

import { sort } from "../../vendor/d3/d3.min.js";
import { showHistory } from "../analysis/history.js";
import { activity } from "../ui/activity.js";
import { byId, fill } from "../ui/dom.js";
import { dropZone } from "../ui/drop-zone.js";
import { listed } from "../ui/format.js";
import { notice } from "../ui/notices.js";
import { analysisForm } from "./analysis-form.js";
import { experimentExample, recordExample } from "./examples.js";

const RECENT = 5;

/** Gives the function to call each time the view appears. */
export function startView() {
  const run = activity(byId("start-status"));
  const zone = dropZone({
    label: "File to analyse",
    prompt: "Drop a file here, or choose one",
    hint: "Metrics over time, or an expression table. CSV, Excel, Parquet, GEO and more, either way round.",
    multiple: true,
    onFile: (...files) => run(null, async () => useFiles(files)),
    onRemove: () => begin(undefined),
  });
  fill(byId("start-file"), zone.element);

  /** An experiment may come with its sample sheet, which is by far the smaller file. */
  function useFiles(files) {
    const [file, second, ...others] = sort(files, ({ size }) => -size);
    begin({ file, second, options: {} });
    const unused = listed(others.map(({ name }) => name));
    return others.length > 0 && notice("warning", `An analysis takes two files at most. Not used: ${unused}.`);
  }

  function begin(request) {
    const form = request && analysisForm(request, { onRestart: begin });
    zone.show(request?.file);
    byId("kinds").hidden = Boolean(request);
    fill(byId("start-form"), form?.element, form?.status);
  }

  for (const [id, simulate] of Object.entries({
    "record-example": recordExample,
    "experiment-example": experimentExample,
  })) {
    byId(id).addEventListener("click", () => run("Simulating…", async () => begin(await simulate())));
  }

  return (_, leaving) => {
    showHistory(byId("recent"), { pageSize: RECENT, heading: "Recent analyses" }, leaving);
    // Once its analysis has opened, the file's form has done its work.
    leaving.addEventListener("abort", () => location.hash.startsWith("#analysis/") && begin(undefined));
  };
}
