// A whole detection: its samples to choose from, the chosen one in detail, and the overview.

import { callsMap } from "../charts/calls-map.js";
import { fill, h, panel, reveal } from "../ui/dom.js";
import { counted } from "../ui/format.js";
import { warningNotices } from "../ui/notices.js";
import { sampleList } from "./sample-list.js";
import { sampleView } from "./sample-view.js";

export function resultsView(detection, downloadButton, example) {
  const { results } = detection;
  const noun = results[0].samples ? "group" : "sample";
  const withCalls = results.filter((result) => result.called.length > 0).length;
  const detail = h("div", { class: "stack" });
  const list = sampleList(results, noun, showDetail);

  function showDetail(index) {
    const result = results[index];
    fill(detail, sampleView(detection, result, example?.targets.get(result.sample)));
  }

  function goTo(index) {
    list.select(index);
    showDetail(index);
    reveal(detail);
  }

  showDetail(0);
  const several = results.length > 1;
  const title = several ? `Something stands out in ${withCalls} of ${counted(results.length, noun)}` : "Result";
  return [
    h("header", { class: "results-head" }, h("div", {}, h("h2", {}, title), chanceRemark(detection)), downloadButton),
    example?.note,
    warningNotices(detection.warnings),
    h("div", { class: several && "with-list" }, several && list.element, detail),
    several &&
      withCalls > 0 &&
      panel(
        `Across all ${noun}s`,
        `The units called most often, and where. Each column is a ${noun}, in the file's order: click one to open it.`,
        callsMap(results, goTo),
      ),
    h(
      "datalist",
      { id: "unit-names" },
      detection.units.map((unit) => h("option", { value: unit })),
    ),
  ];
}

/** Among many samples some calls are false alarms, and the count means little without knowing how many. */
function chanceRemark({ alpha, results }) {
  const expected = Math.round(alpha * results.length);
  return expected > 0 && h("p", { class: "muted" }, `If nothing had been hit, chance would give about ${expected}.`);
}
