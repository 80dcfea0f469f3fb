// The strongest links of one unit, and how its neighbours moved in this sample.

import { sort } from "../../vendor/d3/d3.min.js";
import { get } from "../api/http.js";
import { networkPlot } from "../charts/network-plot.js";
import { activity } from "../ui/activity.js";
import { fill, h, optionsFrom } from "../ui/dom.js";
import { suggestionsFor } from "../ui/fields.js";
import { counted } from "../ui/format.js";
import { notice } from "../ui/notices.js";
import { noiseOf, STAGES } from "./profile.js";

const MOST_NEIGHBOURS = 12;

/** `onShow` is told each unit that takes the centre. */
export function neighbourhoodPanel({ model_id, units }, { profile }, noun, onShow) {
  let centre;
  const indexOf = new Map(units.map((unit, index) => [unit, index]));
  const [title, caption, picture] = [h("h3"), h("p", { class: "muted" }), h("div", { class: "network" })];
  const stage = h("select", { "aria-label": "Colour by", onchange: () => show(centre) }, optionsFrom(STAGES));
  const search = h("input", { placeholder: `Find a ${noun}`, "aria-label": `Find a ${noun}`, onchange: find });
  const element = h(
    "section",
    { class: "card stack", "aria-label": "Neighbourhood" },
    h("header", {}, title, caption),
    picture,
    h("div", { class: "network-controls" }, stage, search, suggestionsFor(search, units)),
  );
  const run = activity(picture);

  function show(unit) {
    centre = unit;
    fill(title, `Around ${unit}`);
    onShow(unit);
    run("Loading the neighbours…", async (signal) => {
      const { edges } = await get(`/models/${model_id}/network?${new URLSearchParams({ unit })}`, signal);
      const links = strongestFirst(unit, edges, (name) => noiseOf(profile, indexOf.get(name)));
      const effectOf = (name) => profile[stage.value][indexOf.get(name)];
      fill(caption, describe(links.length));
      return networkPlot({ centre: unit, links: links.slice(0, MOST_NEIGHBOURS), effectOf, onPick: show });
    });
  }

  function find() {
    const wanted = search.value.trim();
    if (!wanted) return;
    const unit = indexOf.has(wanted) ? wanted : units.find((name) => name.toLowerCase() === wanted.toLowerCase());
    if (unit) show(unit);
    else
      run(null, async () => notice("note", `The model has no ${noun} “${wanted}”. Choose one from the suggestions.`));
  }

  function visit(unit) {
    show(unit);
    element.scrollIntoView({ block: "nearest" });
  }

  return { element, show, visit };
}

/**
 * One link for each neighbour. Weights are in the user's units, where bytes would dwarf seconds, so they are rescaled
 * by each end's noise. That makes `strength` a partial correlation.
 */
function strongestFirst(centre, edges, noise) {
  const links = edges.map(({ source, target, weight }) => ({
    unit: source === centre ? target : source,
    strength: Math.abs((weight * noise(source)) / noise(target)) || 0,
    opposed: weight < 0,
  }));
  // Of a pair's two edges, the map keeps the later, which is the stronger.
  const byUnit = new Map(sort(links, (link) => link.strength).map((link) => [link.unit, link]));
  return sort(byUnit.values(), (link) => -link.strength);
}

function describe(linkCount) {
  if (linkCount === 0) return "It has no neighbours, so it is judged by its own change.";
  const all = counted(linkCount, "neighbour");
  const which = linkCount > MOST_NEIGHBOURS ? `The ${MOST_NEIGHBOURS} strongest of its` : "Its";
  return `${which} ${all}, coloured by how they moved.`;
}
