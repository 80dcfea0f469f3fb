import { fill, h } from "../ui/dom.js";
import { counted } from "../ui/format.js";

const MOST_SHOWN = 300;
const SEARCH_FROM = 12;

/** Every sample with its calls. They are radio buttons, so the arrow keys step through them. */
export function sampleList(results, noun, onSelect) {
  let selected = 0;
  const entries = h("div", { class: "entries", role: "radiogroup", "aria-label": `Choose a ${noun}` });
  const searchLabel = `Find a ${noun} or target`;
  const search = h("input", { type: "search", placeholder: searchLabel, "aria-label": searchLabel, oninput: draw });

  function entry(index) {
    const { sample, called, targets } = results[index];
    const onchange = () => onSelect((selected = index));
    return h(
      "label",
      { class: "entry" },
      h("input", { type: "radio", name: "sample", class: "unseen", checked: index === selected, onchange }),
      h("span", { title: sample }, sample),
      called.length > 0
        ? h(
            "strong",
            { title: called[0] },
            called[0],
            called.length > 1 && h("small", {}, ` and ${called.length - 1} more`),
          )
        : h("small", {}, targets.length > 0 ? "nothing stands out" : "no values"),
    );
  }

  function draw() {
    const wanted = search.value.trim().toLowerCase();
    const matches = ({ sample, called }) => [sample, ...called].some((name) => name.toLowerCase().includes(wanted));
    const found = [...results.keys()].filter((index) => matches(results[index]));
    const shown = found.filter((index, place) => place < MOST_SHOWN || index === selected);
    const hidden = found.length - shown.length;
    fill(
      entries,
      shown.map(entry),
      found.length === 0 && h("p", { class: "muted" }, "No match."),
      hidden > 0 && h("p", { class: "muted" }, `Search to reach ${counted(hidden, `more ${noun}`)}.`),
    );
  }

  function select(index) {
    selected = index;
    search.value = "";
    draw();
    entries.scrollTop = entries.querySelector(":checked").parentElement.offsetTop;
  }

  draw();
  return { element: h("div", { class: "card sample-list" }, results.length >= SEARCH_FROM && search, entries), select };
}
