// What a sample shows, in one sentence, and how far to trust it.

import { h } from "../ui/dom.js";
import { counted, listed, number, pValue } from "../ui/format.js";

const HEADLINE_NAMES_LENGTH = 48;

export function verdict({ called, sample, samples, p_value }, alpha, truth) {
  const names = listed(called, Infinity);
  const namesFit = names.length <= HEADLINE_NAMES_LENGTH;
  const subject = namesFit ? names : counted(called.length, "unit");
  const [headline, explanation] =
    called.length > 0
      ? [
          `${subject} ${called.length === 1 ? "looks" : "look"} directly hit`,
          `An ordinary sample would rarely show this (${pValue(p_value)}). ` +
            "It is statistical evidence, not proof of cause.",
        ]
      : [
          "Nothing stands out",
          `No unit passes the ${number(100 * alpha)}% level (${pValue(p_value)}). A weak hit can still go unseen.`,
        ];
  return h(
    "section",
    { class: called.length > 0 ? "card verdict called" : "card verdict", "aria-label": "Verdict" },
    h("p", { class: "subject" }, sample, samples && ` · ${counted(samples.length, "sample")}: ${listed(samples)}`),
    h("h3", {}, headline, truth && h("span", { class: "tag truth" }, truthInWords(truth))),
    !namesFit &&
      h(
        "ul",
        {},
        called.map((unit) => h("li", {}, unit)),
      ),
    h("p", { class: "muted" }, explanation),
  );
}

function truthInWords(truth) {
  return truth.length > 0 ? `★ True target: ${listed(truth)}` : "In truth, nothing was hit";
}
