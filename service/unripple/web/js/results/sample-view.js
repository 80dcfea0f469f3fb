// One sample or group: the verdict, the pictures and the ranking.

import { unitPlot } from "../charts/unit-plot.js";
import { h, panel } from "../ui/dom.js";
import { csvFile, downloadButton } from "../ui/download.js";
import { notice } from "../ui/notices.js";
import { neighbourhoodPanel } from "./neighbourhood-panel.js";
import { ranking } from "./ranking.js";
import { verdict } from "./verdict.js";

const NO_PROFILES = "There are too many values to draw. To see the pictures, send fewer samples at a time.";

/** `truth` lists the true targets, where they are known. */
export function sampleView(detection, result, truth) {
  const { units } = detection;
  if (result.targets.length === 0) return [notice("note", `${result.sample} has no values, so it was not judged.`)];
  const heading = verdict(result, detection.alpha, truth);
  if (detection.noProfiles) return [heading, notice("note", NO_PROFILES), ranking({ units, result, truth })];

  const neighbourhood = neighbourhoodPanel(detection, result, (unit) => plot.mark(unit));
  const plot = unitPlot({ units, profile: result.profile, called: result.called, truth, onPick: neighbourhood.show });
  const explanation = "Each dot is a unit. Filtering removes what its neighbours explain.";
  const download = downloadButton("Download every unit (CSV)", `${result.sample}.csv`, () =>
    asCsv(units, result.profile),
  );
  neighbourhood.show(result.called[0] ?? result.targets[0].unit);
  return [
    heading,
    h(
      "div",
      { class: "pictures" },
      panel("Every unit, before and after", explanation, plot.element),
      neighbourhood.element,
    ),
    ranking({ units, result, truth, onPick: neighbourhood.visit, footer: download }),
  ];
}

function asCsv(units, { before, after, phi }) {
  const rows = units.map((unit, index) => [unit, before[index], after[index], phi[index]]);
  return csvFile("units.csv", [["unit", "z_score", "residual_score", "phi"], ...rows]);
}
