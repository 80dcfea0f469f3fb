import { csvFormatRows } from "../../vendor/d3/d3.min.js";
import { activity } from "./activity.js";
import { h } from "./dom.js";

const RUNS_AS_FORMULA = /^(\s*[=+\-@]|[\t\r])/;
const SAVING_MILLISECONDS = 60_000;

/** A button that saves what `makeBlob` gives. A plain link would not carry the API key. */
export function downloadButton(label, fileName, makeBlob) {
  const status = h("div", { role: "status" });
  const run = activity(status);
  const onclick = () => run("Preparing the file…", async () => save(await makeBlob(), fileName));
  return h("div", { class: "download" }, h("button", { onclick }, label), status);
}

/** Like the server's CSV, it gives a leading ' to text that a spreadsheet would run. */
export function csvFile(name, rows) {
  const inert = (cell) => (typeof cell === "string" && RUNS_AS_FORMULA.test(cell) ? `'${cell}` : cell);
  return new File([csvFormatRows(rows.map((row) => row.map(inert))), "\n"], name, { type: "text/csv" });
}

export function save(blob, fileName) {
  const url = URL.createObjectURL(blob);
  h("a", { href: url, download: fileName }).click();
  setTimeout(() => URL.revokeObjectURL(url), SAVING_MILLISECONDS);
}
