// What the charts over time share. Their x is the row, and only some rows have a label, since a long record is thinned.

import { least, range, scaleLinear } from "../../vendor/d3/d3.min.js";
import { roundTimes } from "../incident/moments.js";
import { shortened } from "../ui/format.js";
import { CHARACTER_WIDTH, label } from "./frame.js";

const [GAP, OVERHANG, ROUND_TICK_ROOM] = [28, 8, 64];
const MOST_STEPS = 6;

/** The index, among `rows`, of the one nearest to this pixel. */
export function nearestPoint(rows, x, at) {
  return least(rows.keys(), (point) => Math.abs(x(rows[point]) - at));
}

/** As many labels as fit without touching: round times if there are any, and otherwise the rows' own labels. */
export function timeAxis(svg, x, bottom, record) {
  const [left, right] = x.range();
  const round = roundTicks(x, record);
  let taken = -Infinity;
  for (const { at, text } of round.length >= 2 ? round : ownTicks(x, record)) {
    const half = (CHARACTER_WIDTH * text.length) / 2;
    const middle = Math.max(left + half - OVERHANG, Math.min(at, right - half + OVERHANG));
    if (middle - half < taken) continue;
    taken = middle + half + CHARACTER_WIDTH;
    svg.append("path").attr("class", "tick-mark").attr("d", `M${at} ${bottom}v4`);
    label(svg, text, middle, bottom + 17, "middle").attr("class", "caption");
  }
}

function roundTicks(x, { rows, labels }) {
  const [left, right] = x.range();
  const rowAt = scaleLinear(rows.keys(), rows);
  const ticks = roundTimes(labels, (right - left) / ROUND_TICK_ROOM) ?? [];
  return ticks.map(({ place, text }) => ({ at: x(rowAt(place)), text }));
}

function ownTicks(x, { rows, labels }) {
  const [left, right] = x.range();
  const textOf = (point) => shortened(labels[point], Math.floor((right - left) / 2 / CHARACTER_WIDTH));
  // The first and the last label lie wholly to one side of their ticks, so they need half a label more.
  const room = 1.5 * CHARACTER_WIDTH * textOf(rows.length - 1).length + GAP;
  const nSteps = Math.max(1, Math.min(MOST_STEPS, Math.floor((right - left) / room)));
  const points = range(nSteps + 1).map((step) => nearestPoint(rows, x, left + (step * (right - left)) / nSteps));
  return points.map((point) => ({ at: x(rows[point]), text: textOf(point) }));
}

/** A band over these rows, across the whole of `y`'s range, and wide enough to be seen. */
export function stretch(svg, x, y, [first, last], className) {
  const [bottom, top] = y.range();
  const width = Math.max(x(last) - x(first), 2);
  return svg
    .append("rect")
    .attr("class", className)
    .attr("x", x(first))
    .attr("y", top)
    .attr("width", width)
    .attr("height", bottom - top);
}
