// A few genes, one above the other: each one's replicates against the controls, on a scale of its own.

import { least, scaleLinear } from "../../vendor/d3/d3.min.js";
import { number, shortened } from "../ui/format.js";
import { explorable } from "./explore.js";
import { CHARACTER_WIDTH, chart, label, valueFormat, valueRange } from "./frame.js";

const ROW_HEIGHT = 68;
// Within a row, from its top.
const LANES = { controls: 13, replicates: 29, axis: 40 };
const TICKS = 4;
const POINTER_REACH = 14;

/** `genes` are `units` from the reply of /jobs/{id}/charts. `samples` names the replicates. */
export function replicatesPlot(name, genes, samples, controlsName) {
  const key = [
    ["dot usual", controlsName],
    ["dot up", "replicates, higher"],
    ["dot down", "lower"],
    ...(genes.some(({ predicted }) => predicted !== null) ? [["mark", "expected from neighbours"]] : []),
  ];
  const means = genes.map(
    ({ unit, replicates, controls }) => `${unit} ${number(mean(replicates))} against ${number(mean(controls))}`,
  );
  const description = `Replicates against ${controlsName}: ${means.join("; ")}`;
  return chart({ name, description, height: genes.length * ROW_HEIGHT, key }, (svg, width) => {
    const longest = Math.max(...genes.map(({ unit }) => unit.length));
    const nameLength = Math.min(longest, Math.floor(width / 3.5 / CHARACTER_WIDTH));
    const range = [nameLength * CHARACTER_WIDTH + 28, width - 16];
    const dots = genes.flatMap((gene, row) => {
      label(svg, shortened(gene.unit, nameLength), 0, row * ROW_HEIGHT + 25).attr("class", "title");
      return drawGene(svg, gene, range, row * ROW_HEIGHT, samples);
    });
    explorable(svg, {
      items: dots.filter(({ isReplicate }) => isReplicate),
      placeOf: ({ x, y }) => [x, y],
      itemAt(x, y) {
        const distance = (dot) => Math.hypot(dot.x - x, dot.y - y);
        const dot = least(dots, distance);
        return dot && distance(dot) <= POINTER_REACH ? dot : undefined;
      },
      describe: ({ unit, sample, value }) => [unit, `${sample}: ${number(value)}`],
    });
  }).element;
}

function drawGene(svg, { unit, controls, replicates, predicted }, range, top, samples) {
  const x = scaleLinear(valueRange([...controls, ...replicates, predicted]), range);
  const format = valueFormat(x, TICKS);
  svg
    .append("path")
    .attr("class", "grid-line")
    .attr("d", `M${range[0]} ${top + LANES.axis}H${range[1]}`);
  for (const tick of x.ticks(Math.max(2, Math.min(TICKS, (range[1] - range[0]) / 70)))) {
    svg
      .append("path")
      .attr("class", "grid-line")
      .attr("d", `M${x(tick)} ${top + 3}V${top + LANES.axis + 3}`);
    label(svg, format(tick), x(tick), top + LANES.axis + 14, "middle").attr("class", "caption small");
  }
  if (predicted !== null)
    svg
      .append("path")
      .attr("class", "predicted")
      .attr("d", `M${x(predicted)} ${top + LANES.replicates - 8}v16`);

  const dotsFor = (values, isReplicate) =>
    values.flatMap((value, index) => {
      if (value === null) return [];
      // Spread up and down, so that equal values do not hide each other.
      const spread = isReplicate ? 2 * ((index % 3) - 1) : 3 * ((index % 5) - 2);
      const y = top + (isReplicate ? LANES.replicates : LANES.controls) + spread;
      // Of very many replicates only some are kept, and then their names are not known.
      const sample = !isReplicate ? "a control" : values.length === samples.length ? samples[index] : "a replicate";
      return { unit, sample, value, isReplicate, x: x(value), y };
    });
  const dots = [...dotsFor(controls, false), ...dotsFor(replicates, true)];
  const side = mean(replicates) < mean(controls) ? "down" : "up";
  for (const { x, y, isReplicate } of dots) {
    svg
      .append("circle")
      .attr("class", `reading ${isReplicate ? side : "usual"}`)
      .attr("cx", x)
      .attr("cy", y)
      .attr("r", isReplicate ? 4.5 : 3);
  }
  return dots;
}

function mean(values) {
  const measured = values.filter((value) => value !== null);
  return measured.length > 0 ? measured.reduce((sum, value) => sum + value) / measured.length : null;
}
