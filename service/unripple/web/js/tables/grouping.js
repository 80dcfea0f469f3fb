// Which samples are replicates of each other.

import { Problem } from "../api/http.js";
import { fill, h, optionsFrom } from "../ui/dom.js";
import { counted } from "../ui/format.js";

// As in wt_1, wt.2, wt-r3 and wtRep4.
const REPLICATE_NUMBER = /([\s._-]*rep(licate)?[\s._-]*|[\s._-]+r?)\d+$/i;

/** `canPool` offers one group of all samples, which training cannot use: it tests the fit on one group at a time. */
export function grouping({ canPool, onChange }) {
  let names = [];
  const way = h("select");
  const pasted = h("textarea", { rows: 4, placeholder: "control\ncontrol\ntreated" });
  const pastedField = h("label", { class: "wide", hidden: true }, "A label for each sample, one on each line", pasted);
  const apply = onChange && h("button", { hidden: true, onclick: onChange }, "Apply labels");
  const element = h("div", { class: "grouping", hidden: true }, h("label", {}, "Replicates", way), pastedField, apply);

  function showFields() {
    pastedField.hidden = way.value !== "pasted";
    if (apply) apply.hidden = pastedField.hidden;
  }

  way.addEventListener("change", () => {
    showFields();
    if (way.value !== "pasted") onChange?.();
  });

  /** Starts afresh for these sample names. */
  function offerFor(sampleNames) {
    names = sampleNames;
    const byName = new Set(names.map(withoutReplicateNumber)).size;
    const ways = {
      none: canPool ? "None: each sample stands alone" : "Look for them in the data",
      ...(byName > 1 && byName < names.length && { name: `Match by name: ${counted(byName, "group")}` }),
      ...(canPool && { pooled: "All samples together" }),
      pasted: "Paste labels…",
    };
    fill(way, optionsFrom(ways));
    element.hidden = names.length < 2;
    showFields();
  }

  /** The API's `groups`, or undefined for none. */
  function labels() {
    if (way.value === "name") return names.map(withoutReplicateNumber);
    if (way.value === "pooled") return names.map(() => "All samples");
    return way.value === "pasted" ? pastedLabels(pasted.value, names.length) : undefined;
  }

  return { element, offerFor, labels };
}

export function withoutReplicateNumber(name) {
  return name.replace(REPLICATE_NUMBER, "") || name;
}

/** A column from a spreadsheet comes with line breaks, and a row with tabs. */
function pastedLabels(text, sampleCount) {
  const labels = text
    .split(/[\n\t]/)
    .map((label) => label.trim())
    .filter(Boolean);
  if (labels.length === sampleCount) return labels;
  throw new Problem(
    `You gave ${counted(labels.length, "label")} for ${counted(sampleCount, "sample")}. ` +
      "Paste one for each sample, in the file's order and without a heading.",
  );
}
