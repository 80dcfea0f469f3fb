// The study's curves, and what they say about the number of samples.

import { curvesPlot } from "../charts/curves.js";
import { fill, h, optionsFrom, panel, table, tableRow } from "../ui/dom.js";
import { CHOICES } from "../ui/words.js";

const RELIABLE = 0.9;
const KNOWN_NETWORK = "If the true network were known";

/** `runs` are the results of /evaluate, each with its `n`, from the fewest samples to the most. */
export function studyReport(runs) {
  const bySize = runs.map((run) => curveOf(run, "combined", `${run.n} samples`));
  const plot = curvesPlot(runs[0].snr, bySize);
  const explanation = "The share of targets ranked first, by the default method. Bands are one standard error.";
  return [
    answer(runs),
    h("div", { class: "columns" }, panel("By number of samples", explanation, plot), byMethod(runs)),
  ];
}

function curveOf(run, method, name) {
  return { name, found: run.misses[method].map((missed) => 1 - missed), errors: run.standard_errors[method] };
}

function answer(runs) {
  const methods = Object.keys(CHOICES.method);
  const rows = runs.map((run) =>
    tableRow(
      `${run.n} samples`,
      methods.map((method) => weakestFound(run, method)),
    ),
  );
  return panel(
    "The weakest hit that is found 9 times in 10",
    "In multiples of the target's noise, for each method of ranking; the first is the default. " +
      "Once more samples stop lowering it, you have enough.",
    table("Weakest hit found", ["Trained on", ...Object.values(CHOICES.method)], rows, "numbers answer-table"),
  );
}

/** Where the curve first reaches `RELIABLE`, by a straight line between the strengths tried. */
function weakestFound(run, method) {
  const { snr } = run;
  const { found } = curveOf(run, method);
  const step = found.findIndex((share) => share >= RELIABLE);
  if (step === -1) return `over ${snr.at(-1)}`;
  if (step === 0) return `${snr[0]} or less`;
  const part = (RELIABLE - found[step - 1]) / (found[step] - found[step - 1]);
  return (snr[step - 1] + part * (snr[step] - snr[step - 1])).toFixed(1);
}

function byMethod(runs) {
  const plot = h("div");
  const sizes = optionsFrom(runs.map((run) => `${run.n} samples`));
  const size = h("select", { class: "inline", "aria-label": "Trained on", onchange: draw }, sizes);

  function draw() {
    const run = runs[size.value];
    const curves = Object.entries(CHOICES.method).map(([method, name]) => curveOf(run, method, name));
    fill(plot, curvesPlot(run.snr, [...curves, { ...curveOf(run, "true", KNOWN_NETWORK), reference: true }]));
  }

  size.value = runs.length - 1;
  draw();
  return panel("By method", ["The same share for every method, when trained on ", size], plot);
}
