// One signal around an incident: what was measured, and what the other signals predict.

import { line, scaleLinear } from "../../vendor/d3/d3.min.js";
import { moment } from "../incident/moments.js";
import { number } from "../ui/format.js";
import { explorable } from "./explore.js";
import { chart, valueRange, valueFormat, yAxis } from "./frame.js";
import { nearestPoint, stretch, timeAxis } from "./time-axis.js";

const HEIGHT = 250;
const MARGIN = { top: 10, right: 10, bottom: 24, left: 52 };
const TICKS = 4;
const KEY = [
  ["line measured", "measured"],
  ["line dashed expected", "expected from the other signals"],
  ["band incident", "incident"],
];

/** `closeUp` is one of the `incidents` in the reply of /jobs/{id}/charts, and `trace` one of its `traces`. */
export function tracePlot(closeUp, { unit, measured, expected }) {
  const { rows, labels, onset_row, end_row } = closeUp;
  const description = `${unit}, measured and expected, from ${moment(labels[0])} to ${moment(labels.at(-1))}`;
  return chart({ name: unit, description, height: HEIGHT, key: KEY }, (svg, width) => {
    const x = scaleLinear([rows[0], rows.at(-1)], [MARGIN.left, width - MARGIN.right]).clamp(true);
    const y = scaleLinear(valueRange([...measured, ...expected]), [HEIGHT - MARGIN.bottom, MARGIN.top]);
    const path = line((_, point) => x(rows[point]), y).defined((value) => value !== null);
    stretch(svg, x, y, [onset_row, end_row ?? rows.at(-1)], "incident");
    yAxis(svg, x, y, TICKS, valueFormat(y, TICKS));
    timeAxis(svg, x, HEIGHT - MARGIN.bottom, closeUp);
    svg.append("path").attr("class", "curve thin dashed expected").attr("d", path(expected));
    svg.append("path").attr("class", "curve thin measured").attr("d", path(measured));
    explorable(svg, {
      items: [...rows.keys()],
      placeOf: (point) => [x(rows[point]), measured[point] === null ? MARGIN.top : y(measured[point])],
      itemAt: (at) => nearestPoint(rows, x, at),
      describe: (point) => [
        moment(labels[point]),
        `Measured: ${number(measured[point])}`,
        `Expected: ${number(expected[point])}`,
      ],
    });
  }).element;
}
