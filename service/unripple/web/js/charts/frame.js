// What the charts share: a canvas that follows its container's width, axes, a tooltip and a legend.

import { axisBottom, axisLeft, create, pointer } from "../../vendor/d3/d3.min.js";
import { fill, h } from "../ui/dom.js";

/** Pixels, for guessing how much of a name will fit. */
export const CHARACTER_WIDTH = 7;

/** An element in which `draw(svg, width)` paints, now and whenever the width changes. */
export function chart(description, height, draw) {
  const element = h("div", { class: "chart" });
  // A height that followed the drawing would set the observer off again.
  element.style.height = `${height}px`;

  function redraw() {
    const width = element.clientWidth;
    if (width === 0) return;
    const svg = create("svg").attr("width", width).attr("height", height);
    svg.attr("role", "img").attr("aria-label", description);
    fill(element, svg.node());
    draw(svg, width);
  }

  new ResizeObserver(redraw).observe(element);
  return { element, redraw };
}

/** Tick labels at the left of `x`'s range, with grid lines across it. */
export function yAxis(svg, x, y, tickCount, format) {
  const [left, right] = x.range();
  const axis = axisLeft(y)
    .ticks(tickCount)
    .tickFormat(format)
    .tickSize(left - right)
    .tickPadding(6);
  svg.append("g").attr("class", "axis").attr("transform", `translate(${left})`).call(axis);
}

/** Tick labels and a title below `y`'s range. */
export function xAxis(svg, x, y, title, format) {
  const [[left, right], [bottom]] = [x.range(), y.range()];
  const axis = axisBottom(x).ticks(6).tickFormat(format).tickSize(4);
  svg.append("g").attr("class", "axis").attr("transform", `translate(0 ${bottom})`).call(axis);
  label(svg, title, (left + right) / 2, bottom + 36, "middle").attr("class", "caption");
}

export function label(svg, text, x, y, anchor = "start") {
  return svg.append("text").attr("x", x).attr("y", y).attr("text-anchor", anchor).text(text);
}

/** Lets the pointer explore a chart. `itemAt(x, y)` finds what is under it, if anything. */
export function explorable(svg, { itemAt, describe, onPick }) {
  const container = svg.node().parentElement;
  const tip = h("div", { class: "tooltip", hidden: true });
  container.append(tip);
  svg.on("pointerleave", () => (tip.hidden = true));
  svg.on("pointermove", (event) => {
    const [x, y] = pointer(event);
    const item = itemAt(x, y);
    tip.hidden = item === undefined;
    svg.classed("pickable", !tip.hidden && Boolean(onPick));
    if (tip.hidden) return;
    const [heading, ...lines] = describe(item);
    fill(
      tip,
      h("strong", {}, heading),
      lines.map((line) => h("div", {}, line)),
    );
    tip.style.left = `${Math.max(0, Math.min(x + 12, container.clientWidth - tip.offsetWidth))}px`;
    tip.style.top = `${y + 16}px`;
  });
  svg.on("click", (event) => {
    const item = itemAt(...pointer(event));
    if (item !== undefined) onPick?.(item);
  });
}

/** `entries` are pairs of the class that styles a swatch, and its meaning. */
export function legend(entries) {
  return h(
    "ul",
    { class: "legend" },
    entries.map(([swatch, meaning]) => h("li", {}, h("i", { class: swatch }), meaning)),
  );
}
