import { fill, h } from "../ui/dom.js";
import { resultFilter } from "./result-filter.js";
import { finding, standsOut } from "./verdict.js";

/** Every sample with its finding. They are radio buttons, so the arrow keys step through them. */
export function sampleList(results, rowNoun, onSelect) {
  let selected;
  const entries = h("div", { class: "entries", role: "radiogroup", "aria-label": `Choose a ${rowNoun}` });
  const filter = resultFilter(results, rowNoun, (indices, rest) => fill(entries, indices.map(entry), rest));

  function entry(index) {
    const result = results[index];
    const onchange = () => onSelect((selected = index));
    return h(
      "label",
      { class: "entry" },
      h("input", { type: "radio", name: "sample", class: "unseen", checked: index === selected, onchange }),
      h("span", { title: result.sample }, result.sample),
      h(standsOut(result) ? "strong" : "small", { title: finding(result) }, finding(result)),
    );
  }

  function select(index) {
    selected = index;
    filter.showWith(index);
    // The list may not be on the page yet, and then it cannot scroll.
    requestAnimationFrame(() => (entries.scrollTop = entries.querySelector(":checked")?.parentElement.offsetTop));
  }

  return { element: h("div", { class: "card sample-list" }, filter.element, entries), select };
}
