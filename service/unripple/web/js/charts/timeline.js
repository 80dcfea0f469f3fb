// A whole record: how unusual each moment is, with the incidents marked. A stretch of it can be marked by hand.

import { area, line, max, pointer, scaleLinear } from "../../vendor/d3/d3.min.js";
import { moment } from "../incident/moments.js";
import { counted, magnitude, number } from "../ui/format.js";
import { explorable } from "./explore.js";
import { chart, label } from "./frame.js";
import { nearestPoint, stretch, timeAxis } from "./time-axis.js";

const HEIGHT = 176;
const MARGIN = { top: 24, right: 10, bottom: 24, left: 44 };
const FLAG_RADIUS = 9;
const LEAST_DRAG = 5;
const LEAST_TICK_GAP = 18;
// A quiet record should look quiet, and not be stretched to fill the chart.
const LEAST_TOP = 10;
const KEY = [
  ["line strength", "how unusual, in standard deviations"],
  ["band incident", "incident"],
  ["band", "taken as normal"],
];

/**
 * `record` is the reply of /jobs/{id}/charts. `onOpen` is given an incident's index. `onMark` is given the labels of
 * a stretch's first and last rows; the last is undefined at the record's end. `onMoveOnset` is given a label.
 */
export function timeline(record, { onOpen, onMark, onMoveOnset }) {
  let current = 0;
  const { rows, labels, strength, normal, n_rows } = record;
  const spans = record.incidents.map(({ onset_row, end_row }) => [onset_row, end_row ?? n_rows - 1]);
  const description = `Timeline from ${moment(labels[0])} to ${moment(labels.at(-1))}, with ${counted(spans.length, "incident")}`;

  function mark(...points) {
    const [first, last] = [Math.min(...points), Math.max(...points)];
    onMark(labels[first], first < last && last < rows.length - 1 ? labels[last] : undefined);
  }

  const plot = chart({ name: "Timeline", description, height: HEIGHT, key: KEY }, (svg, width) => {
    const x = scaleLinear([0, n_rows - 1], [MARGIN.left, width - MARGIN.right]);
    const y = scaleLinear(
      [0, 1.08 * squeezed(Math.max(LEAST_TOP, max(strength)))],
      [HEIGHT - MARGIN.bottom, MARGIN.top],
    );
    const place = (point) => [x(rows[point]), y(squeezed(strength[point]))];
    const places = [...rows.keys()].map(place);

    for (const span of normal) stretch(svg, x, y, span, "usual-range");
    spans.forEach((span, index) => stretch(svg, x, y, span, index === current ? "incident" : "incident other"));
    drawLevels(svg, x, y);
    timeAxis(svg, x, y(0), record);
    svg
      .append("path")
      .attr("class", "error-band strength")
      .attr(
        "d",
        area(
          ([at]) => at,
          y(0),
          ([, level]) => level,
        )(places),
      );
    svg.append("path").attr("class", "curve thin strength").attr("d", line()(places));
    const flags = drawFlags(svg, x, y, spans, current);

    const pointAt = (at) => nearestPoint(rows, x, at);
    const incidentAt = (at) =>
      spans.findIndex(([first, last]) => at >= x(first) - FLAG_RADIUS && at <= x(last) + LEAST_DRAG);
    const marked = markable(svg, y, {
      isHandle: (target) => flags.get(current)?.contains(target),
      onClick: (at) => incidentAt(at) !== -1 && onOpen(incidentAt(at)),
      onDrag: (from, to) => mark(pointAt(from), pointAt(to)),
      onDragHandle: (to) => onMoveOnset(labels[pointAt(to)], spans[current][1] <= rows[pointAt(to)]),
    });
    let anchor;
    explorable(svg, {
      items: [...rows.keys()],
      placeOf: place,
      itemAt: pointAt,
      describe: (point) => [moment(labels[point]), `${magnitude(strength[point])} SD`],
      onEnter(point) {
        marked.show(place(anchor ?? point)[0], place(point)[0]);
        if (anchor !== undefined) mark(anchor, point);
        anchor = anchor === undefined ? point : undefined;
      },
    });
  });

  function highlight(index) {
    current = index;
    plot.redraw();
  }

  return { element: plot.element, highlight, clearMark: plot.redraw };
}

/** Logarithmic past `LEAST_TOP`, or one strong incident would flatten all the others. */
function squeezed(strength) {
  return Math.log1p(Math.max(strength, 0) / LEAST_TOP);
}

function drawLevels(svg, x, y) {
  const [[left, right], [, top]] = [x.range(), y.range()];
  let below = Infinity;
  for (const level of [0, 5, 10, 20, 50, 100, 300, 1e3, 1e4, 1e5, 1e6, 1e9]) {
    const at = y(squeezed(level));
    if (at < top - 1 || below - at < LEAST_TICK_GAP) continue;
    below = at;
    svg.append("path").attr("class", "grid-line").attr("d", `M${left} ${at}H${right}`);
    label(svg, level < 1e4 ? number(level) : level.toExponential().replace("+", ""), left - 6, at + 4, "end").attr(
      "class",
      "caption",
    );
  }
}

/** A numbered flag at each onset, unless the current one's or a stronger one's is in the way. Gives them by index. */
function drawFlags(svg, x, y, spans, current) {
  const [[bottom, top], flags] = [y.range(), new Map()];
  const onsetOf = (index) => x(spans[index][0]);
  for (const index of spans.length > 0 ? [current, ...spans.keys()] : []) {
    const at = onsetOf(index);
    if ([...flags.keys()].some((other) => Math.abs(onsetOf(other) - at) < 2 * FLAG_RADIUS + 1)) continue;
    const flag = svg.append("g").attr("class", index === current ? "flag current" : "flag");
    flag.append("path").attr("d", `M${at} ${bottom}V${top - 4}`);
    flag
      .append("circle")
      .attr("cx", at)
      .attr("cy", top - FLAG_RADIUS - 3)
      .attr("r", FLAG_RADIUS);
    label(flag, index + 1, at, top - FLAG_RADIUS + 1, "middle");
    flags.set(index, flag.node());
  }
  return flags;
}

/** Tells a click from a drag, and shows the stretch while it is dragged. All places are in pixels. */
function markable(svg, y, { isHandle, onClick, onDrag, onDragHandle }) {
  let press;
  const [bottom, top] = y.range();
  const band = svg.classed("markable", true).append("path").attr("class", "marking");
  const show = (from, to) => band.attr("d", `M${from} ${top}H${to}V${bottom}H${from}z`);

  svg.on("pointerdown.mark", (event) => {
    if (event.button !== 0) return;
    press = { from: pointer(event)[0], onHandle: isHandle(event.target) };
    svg.node().setPointerCapture(event.pointerId);
  });
  svg.on("pointermove.mark", (event) => {
    const [at] = pointer(event);
    if (press) show(press.onHandle ? at : press.from, at);
  });
  svg.on("pointerup.mark pointercancel.mark", (event) => {
    if (!press) return;
    const [{ from, onHandle }, [to]] = [press, pointer(event)];
    press = undefined;
    if (event.type === "pointerup" && Math.abs(to - from) >= LEAST_DRAG)
      return onHandle ? onDragHandle(to) : onDrag(from, to);
    band.attr("d", null);
    if (event.type === "pointerup") onClick(to);
  });
  return { show };
}
