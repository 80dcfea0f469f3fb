// An experiment: a row for each condition, which opens on its replicates against the controls.

import { precedentsPanel } from "../analysis/precedents-panel.js";
import { replicatesPlot } from "../charts/replicates-plot.js";
import { AGAINST_NEIGHBOURS, ranking } from "../results/ranking.js";
import { resultFilter } from "../results/result-filter.js";
import { chanceRemark } from "../results/results-view.js";
import { componentsPanel, pathPanel } from "../results/structure.js";
import { finding, standsOut } from "../results/verdict.js";
import { fill, h, panel } from "../ui/dom.js";
import { counted, listed, number, pValue } from "../ui/format.js";
import { notice, warningNotices } from "../ui/notices.js";
import { inPageWords } from "../ui/words.js";

const NOUN = "gene";
const HEADINGS = ["Condition", "Directly hit", "Evidence", "Replicates"];

/** `form` analyses the file again. `onOpen` is told the index of each condition that the user opens. */
export function experimentView({ job, charts, warnings, form, opened, onOpen }) {
  const { results, design } = job.result;
  const first = opened in results ? opened : results.length === 1 ? 0 : undefined;
  const rows = new Map();
  const list = h("div");
  const filter = resultFilter(results, "condition", (indices, rest) => fill(list, indices.map(rowAt), rest));

  function rowAt(index) {
    if (!rows.has(index)) {
      const detail = () => conditionDetail(job, index, charts.conditions[index]);
      rows.set(
        index,
        conditionRow(results[index], detail, (isOpen) => onOpen(isOpen ? index : undefined)),
      );
    }
    return rows.get(index);
  }

  filter.showWith(first);
  if (first !== undefined) rowAt(first).open = true;
  if (opened in results) requestAnimationFrame(() => rowAt(opened).scrollIntoView({ block: "nearest" }));
  const headings = h(
    "div",
    { class: "condition-headings", "aria-hidden": "true" },
    HEADINGS.map((heading) => h("span", {}, heading)),
  );
  return [
    overallVerdict(results, design, job.options.alpha),
    warningNotices(warnings, NOUN),
    h("section", { class: "card conditions", "aria-label": "Conditions" }, filter.element, headings, list),
    form.element,
    form.status,
  ];
}

function overallVerdict(results, design, alpha) {
  const nNotable = results.filter(standsOut).length;
  const nSilent = results.filter(({ silent }) => silent.length > 0).length;
  const among = (count) => `${number(count)} of ${counted(results.length, "condition")}`;
  const headline =
    nSilent > 0
      ? `A gene went silent in ${among(nSilent)}`
      : nNotable > 0
        ? `A gene looks directly hit in ${among(nNotable)}`
        : "Nothing stands out in any condition";
  return h(
    "section",
    { class: `card verdict ${nSilent > 0 ? "silent" : nNotable > 0 ? "hit" : ""}`, "aria-label": "Verdict" },
    h("h2", {}, headline),
    h("p", { class: "explanation" }, inPageWords(design.summary, NOUN), " ", chanceRemark(alpha, results.length)),
  );
}

/** `detail()` is called when the row is first opened, since a screen may have thousands. */
function conditionRow(result, detail, onToggle) {
  const { sample, samples, agreement, called, targets, p_value } = result;
  const body = h("div", { class: "stack" });
  const move = result.silent.length === 0 && targets.find(({ unit }) => unit === called[0]);
  const side = move && (move.score < 0 ? "down" : "up");
  const nAgreeing = samples.length - (agreement?.dissenting.length ?? 0);
  const summary = h(
    "summary",
    {},
    h("span", {}, sample),
    h(
      "span",
      {},
      h(standsOut(result) ? "strong" : "small", {}, finding(result)),
      side && h("small", { class: side }, side === "up" ? " ▲ up" : " ▼ down"),
    ),
    h("small", {}, pValue(p_value)),
    h(
      "small",
      {},
      agreement && called.length > 0 ? `${nAgreeing} of ${samples.length} agree` : counted(samples.length, "sample"),
    ),
  );

  function ontoggle({ target }) {
    if (target.open && !body.hasChildNodes()) fill(body, detail());
    onToggle(target.open);
  }

  return h("details", { class: "condition", ontoggle }, summary, body);
}

function conditionDetail(job, index, { units }) {
  const { results, design } = job.result;
  const result = results[index];
  const controlsName = design.n_controls > 0 ? "controls" : "other conditions";
  const scale = design.transform === "none" ? "" : " Values are logarithms.";
  const targets = units.filter(({ neighbour_of }) => neighbour_of === null);
  // A neighbour may be one of the targets too.
  const neighbours = (result.targets[0]?.neighbours ?? []).flatMap(
    ({ unit }) => units.find((gene) => gene.unit === unit) ?? [],
  );
  const picture = (title, explanation, genes) =>
    panel(
      title,
      explanation,
      genes.length > 0 && replicatesPlot(`${result.sample} - ${title}`, genes, result.samples, controlsName),
    );
  return [
    h(
      "div",
      {},
      h("p", {}, inPageWords(result.verdict, NOUN)),
      h("p", { class: "muted" }, `Samples: ${listed(result.samples, 12)}.`),
    ),
    result.targets.length > 0 && [
      targets.length === 0
        ? notice("note", "Of very many conditions, only the strongest have pictures.")
        : h(
            "div",
            { class: "columns" },
            picture(
              `Replicates against ${controlsName}`,
              `A hit gene lies far from the ${controlsName}, and from what its neighbours predict.${scale}`,
              targets,
            ),
            picture(
              `Neighbours of ${targets[0].unit}`,
              neighbours.length > 0
                ? "The genes that predict it best. If they moved, the hit may have spread to them."
                : "It has none, so it is judged by its own change.",
              neighbours,
            ),
          ),
      pathPanel(result),
      ranking(result, { noun: NOUN, against: AGAINST_NEIGHBOURS }),
      h("div", { class: "columns" }, componentsPanel(result, NOUN), precedentsPanel(job, index, result, "condition")),
    ],
  ];
}
