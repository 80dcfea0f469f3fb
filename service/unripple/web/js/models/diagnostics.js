// A model's diagnostics in plain words.

import { sort } from "../../vendor/d3/d3.min.js";
import { shareHistogram } from "../charts/histogram.js";
import { h, table, tableRow } from "../ui/dom.js";
import { capitalised, counted, listed, number, percent } from "../ui/format.js";
import { warningNotices } from "../ui/notices.js";
import { usualNoun } from "../ui/words.js";

const MOSTLY_EXPLAINED = 0.5;
const CONDITIONS = {
  eigenvalue_ratio: "Eigenvalue ratio",
  rho: "Sparsity",
  zeta_minus: "Sample size",
  eta: "Theorem 2",
  lemma_1: "Lemma 1",
};

export function fitVerdict({ explains_little, median_r2, disturbed }) {
  // An incident moves everything together, which is easy to predict and says nothing of normal times.
  if (disturbed) {
    return h(
      "p",
      {},
      h("strong", {}, "This model cannot be rated. "),
      "Its training samples hold an incident or a shift, which flatters any rating. Train on normal samples alone.",
    );
  }
  const strength = explains_little ? "little" : median_r2 >= MOSTLY_EXPLAINED ? "much" : "some";
  return h(
    "p",
    {},
    h("strong", {}, `The network explains ${strength} of the variation. `),
    `A typical ${usualNoun()}'s neighbours predict ${percent(Math.max(median_r2, 0))} of it, in samples that the model had not seen.`,
  );
}

export function diagnosticsView(diagnostics) {
  const noun = usualNoun();
  const judged = sort(
    diagnostics.units.filter(({ r2 }) => r2 !== null),
    ({ r2 }) => r2,
  );
  const names = (units) => listed(units.slice(0, 3).map(({ unit }) => unit));
  const words = h(
    "div",
    { class: "stack" },
    fitVerdict(diagnostics),
    h(
      "p",
      {},
      `A ${noun} is predicted from ${diagnostics.mean_degree.toFixed(1)} others on average, `,
      `and from ${counted(diagnostics.max_degree, "other")} at most.`,
    ),
    h(
      "p",
      {},
      `Best predicted: ${names(judged.toReversed())}. Worst: ${names(judged)}. `,
      `A poorly predicted ${noun} is judged mostly by its own change.`,
    ),
  );
  const histogram = shareHistogram(
    judged.map(({ r2 }) => Math.max(r2, 0)),
    `${capitalised(noun)}s by the share of their variation explained`,
    noun,
  );
  return [
    h("div", { class: "columns" }, words, histogram),
    warningNotices(diagnostics.warnings),
    conditions(diagnostics.theory),
  ];
}

function conditions(theory) {
  const rows = Object.entries(CONDITIONS).map(([key, name]) => {
    const { value, threshold, holds, note } = theory[key];
    return tableRow(name, [
      number(value),
      number(threshold),
      holds === null ? "undefined" : holds ? "yes" : "no",
      note,
    ]);
  });
  return h(
    "details",
    {},
    h("summary", {}, "For statisticians: the conditions of Yang and Kolaczyk"),
    h("p", { class: "muted" }, theory.note),
    table("Conditions", ["Condition", "Value", "Threshold", "Holds", "Meaning"], rows),
  );
}
