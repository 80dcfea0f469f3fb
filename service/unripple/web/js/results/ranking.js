// The most likely targets, each with its reason.

import { breakable, h, panel, table } from "../ui/dom.js";
import { capitalised, magnitude, number, shortened, signed } from "../ui/format.js";
import { rankedIn } from "./verdict.js";

const NAME_LENGTH = 28;
const ONLY_A_CANDIDATE = "One that is not marked “hit” is only a candidate.";
const MORE_THAN_SCORE = "The order weighs more than the score, such as what you told it.";

/** What a ranking sets beside each measured value, and how it explains a row. */
export const AGAINST_NEIGHBOURS = {
  heading: "Expected",
  explanation: "“Expected” is what the neighbours predict; the main ones are named.",
  valueOf: (target) => target.predicted,
  reasonFor,
};
export const AGAINST_THE_PAST = {
  heading: "Usual",
  explanation: "“Measured” is the mean during the incident, and “Usual” the level just before it.",
  valueOf: (target) => target.usual,
  reasonFor: (target) => target.reason,
};

/** With `onPick`, the names that `canPick` allows are buttons. */
export function ranking(result, { noun, against, onPick, canPick = () => true, footer }) {
  const targets = rankedIn(result);
  const hits = new Set(result.called);
  const largest = Math.max(...targets.map(({ score }) => Math.abs(score))) || 1;
  const rows = targets.map((target) => {
    const { unit } = target;
    const name =
      onPick && canPick(unit)
        ? h("button", { class: "link", onclick: () => onPick(unit) }, breakable(unit))
        : breakable(unit);
    return h(
      "tr",
      {},
      h("td", {}, target.rank),
      h("th", { scope: "row" }, name, hits.has(unit) && h("span", { class: "tag" }, "hit")),
      h("td", {}, scoreBar(signed(target.score), target.score / largest, target.score < 0 ? "down" : "up")),
      h("td", {}, number(target.observed)),
      h("td", {}, number(against.valueOf(target))),
      h("td", {}, against.reasonFor(target)),
    );
  });
  const headings = ["#", capitalised(noun), "Score", "Measured", against.heading, "Why"];
  const byScore = targets.every(
    ({ score }, place) => place === 0 || Math.abs(score) <= Math.abs(targets[place - 1].score),
  );
  const explanation = `${against.explanation} ${ONLY_A_CANDIDATE} ${byScore ? "" : MORE_THAN_SCORE}`;
  return panel("Most likely targets", explanation, table("Ranking", headings, rows, "ranking"), footer);
}

/** `text` beside a bar that fills `share` of its room. `colour` is a class. */
export function scoreBar(text, share, colour = "bar") {
  const bar = h("i", { class: colour });
  bar.style.width = `${100 * Math.abs(share)}%`;
  return h("span", { class: "score" }, text, h("span", {}, bar));
}

/** `asExpected` is set where the page has the unit's unexplained change, and that is small. */
function reasonFor({ z_score, phi, neighbours, asExpected }) {
  const own = `${magnitude(z_score)} SD ${z_score < 0 ? "below" : "above"} normal`;
  if (neighbours.length === 0) return `${own}, with no neighbours to explain it`;
  const names = neighbours.map(({ unit }) => shortened(unit, NAME_LENGTH)).join(", ");
  return `${own}; ${asExpected ? "about as" : phi < 0 ? "lower than" : "higher than"} expected from ${names}`;
}
