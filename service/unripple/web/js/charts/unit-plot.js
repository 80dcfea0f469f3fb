// Every unit's deviation before filtering, above the same after it.

import { least, max, scaleLinear } from "../../vendor/d3/d3.min.js";
import { h } from "../ui/dom.js";
import { counted, number, shortened, signed } from "../ui/format.js";
import { chart, explorable, label, legend, yAxis } from "./frame.js";

const STAGES = ["before", "after"];
const STAGE_HEIGHT = 172;
const MARGIN = { top: 30, right: 8, bottom: 10, left: 38 };
const USUAL_SD = 3;
const MOST_LABELS = 4;
const LABEL_LENGTH = 22;
const LABEL_ROOM = { across: 90, down: 14 };
const POINTER_REACH = 14;
const CROWDED = 500;

export function unitPlot({ units, profile, called, truth = [], onPick }) {
  let marked;
  const measured = [...units.keys()].filter((index) => profile.before[index] !== null);
  const unusual = (stage) => measured.filter((index) => Math.abs(profile[stage][index]) > USUAL_SD).length;
  const summaries = STAGES.map((stage) => `${counted(unusual(stage), "unit")} beyond ${USUAL_SD} SD`);
  // Both stages share a scale, or a ripple that shrank would look as large as before.
  const reach = (side) =>
    1.1 * max(STAGES, (stage) => max(profile[stage], (value) => Math.max(side * value, USUAL_SD + 1)));
  const domain = [-reach(-1), reach(1)];

  function drawStage(svg, x, stage, row) {
    const top = row * STAGE_HEIGHT;
    const [left, right] = x.range();
    const y = scaleLinear(domain, [top + STAGE_HEIGHT - MARGIN.bottom, top + MARGIN.top]);
    const dots = measured.map((index) => ({
      index,
      value: profile[stage][index],
      x: x(index + 0.5),
      y: y(profile[stage][index]),
    }));
    label(svg, stage === "before" ? "Before filtering" : "After filtering", 0, top + 16).attr("class", "title");
    label(svg, summaries[row], right, top + 16, "end").attr("class", "caption");
    svg
      .append("path")
      .attr("class", "usual-range")
      .attr("d", `M${left} ${y(USUAL_SD)}H${right}V${y(-USUAL_SD)}H${left}z`);
    yAxis(svg, x, y, 4, (value) => (Math.abs(value) < 1000 ? number(value) : y.tickFormat(4, "~s")(value)));
    drawDots(svg, dots);
    const named = new Set([...truth, marked, ...called.slice(0, MOST_LABELS)]);
    const namedDots = [...named].flatMap((unit) => dots.find((dot) => units[dot.index] === unit) ?? []);
    drawNames(
      svg,
      namedDots,
      (left + right) / 2,
      ({ index }) => (truth.includes(units[index]) ? "★ " : "") + shortened(units[index], LABEL_LENGTH),
    );
    return dots;
  }

  const description = `Every unit. Before filtering, ${summaries[0]}; after filtering, ${summaries[1]}.`;
  const plot = chart(description, STAGES.length * STAGE_HEIGHT, (svg, width) => {
    const x = scaleLinear([0, units.length], [MARGIN.left, width - MARGIN.right]);
    const dots = STAGES.flatMap((stage, row) => drawStage(svg, x, stage, row));
    explorable(svg, {
      itemAt: (...at) => nearest(dots, ...at)?.index,
      describe: (index) => [units[index], ...STAGES.map((stage) => `${signed(profile[stage][index])} SD ${stage}`)],
      onPick: (index) => onPick(units[index]),
    });
  });

  /** Names this unit in the plot, beside the called ones. */
  function mark(unit) {
    marked = unit;
    plot.redraw();
  }

  const key = legend([
    ["dot up", "higher"],
    ["dot down", "lower"],
    ["band", "usual range, in standard deviations (SD)"],
  ]);
  return { element: h("div", {}, plot.element, key), mark };
}

/** One path for each colour: thousands of separate elements would make stepping through samples slow. */
function drawDots(svg, dots) {
  const kindOf = ({ value }) => (Math.abs(value) <= USUAL_SD ? "usual" : value > 0 ? "up" : "down");
  for (const [kind, alike] of Map.groupBy(dots, kindOf)) {
    svg
      .append("path")
      .attr("class", `dots ${kind}`)
      .attr("stroke-width", (dots.length > CROWDED ? 2.5 : 5) + (kind === "usual" ? 0 : 1.5))
      .attr("d", alike.map(({ x, y }) => `M${x.toFixed(1)} ${y.toFixed(1)}h0`).join(""));
  }
}

/** Rings each dot, and names it on the side with more room unless an earlier name is in the way. */
function drawNames(svg, dots, middle, nameOf) {
  const named = [];
  for (const dot of dots) {
    svg.append("circle").attr("class", "ring").attr("cx", dot.x).attr("cy", dot.y).attr("r", 6.5);
    if (named.some(({ x, y }) => Math.abs(x - dot.x) < LABEL_ROOM.across && Math.abs(y - dot.y) < LABEL_ROOM.down))
      continue;
    named.push(dot);
    const [offset, anchor] = dot.x < middle ? [11, "start"] : [-11, "end"];
    label(svg, nameOf(dot), dot.x + offset, dot.y + 4, anchor).attr("class", "name");
  }
}

function nearest(dots, x, y) {
  const distance = (dot) => Math.hypot(dot.x - x, dot.y - y);
  const dot = least(dots, distance);
  return distance(dot) <= POINTER_REACH ? dot : undefined;
}
