import { h, panel, table } from "../ui/dom.js";
import { magnitude, number, shortened, signed } from "../ui/format.js";
import { isUnusual } from "./profile.js";

const HEADINGS = ["#", "Unit", "Score", "Measured", "Expected", "Why"];
const EXPLANATION =
  "“Expected” is what all of a unit's neighbours predict; the main ones are named. " +
  "A rank without a call is only a lead.";
const NAME_LENGTH = 28;

/** With `onPick`, each unit's name is a button. */
export function ranking({ units, result, truth, onPick, footer }) {
  const largest = Math.abs(result.targets[0].score) || 1;
  const rows = result.targets.map((target) => {
    const { unit } = target;
    const name = onPick
      ? h("button", { class: "link", title: "Show its neighbours", onclick: () => onPick(unit) }, unit)
      : unit;
    const tags = [
      result.called.includes(unit) && h("span", { class: "tag" }, "called"),
      truth?.includes(unit) && h("span", { class: "tag truth" }, "★ true"),
    ];
    return h(
      "tr",
      {},
      h("td", {}, target.rank),
      h("th", { scope: "row" }, name, tags),
      h("td", {}, scoreBar(target.score, largest)),
      h("td", {}, number(target.observed)),
      h("td", {}, number(target.predicted)),
      h("td", {}, reason(target, result.profile?.after[units.indexOf(unit)])),
    );
  });
  return panel("Most likely targets", EXPLANATION, table("Ranking", HEADINGS, rows, "ranking"), footer);
}

function scoreBar(score, largest) {
  const bar = h("i", { class: score < 0 ? "down" : "up" });
  bar.style.width = `${(100 * Math.abs(score)) / largest}%`;
  return h("span", { class: "score" }, signed(score), h("span", {}, bar));
}

/** `after` is the unit's deviation after filtering, or undefined if it is not known. */
function reason({ z_score, phi, neighbours }, after) {
  const own = `${magnitude(z_score)} SD ${z_score < 0 ? "below" : "above"} normal`;
  if (neighbours.length === 0) return `${own}, with no neighbours to explain it`;
  const names = neighbours.map(({ unit }) => shortened(unit, NAME_LENGTH)).join(", ");
  const asPredicted = after !== undefined && !isUnusual(after);
  return `${own}; ${asPredicted ? "about as" : phi < 0 ? "lower than" : "higher than"} expected from ${names}`;
}
