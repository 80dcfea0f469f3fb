import { h } from "../ui/dom.js";
import { counted, listed, number, pValue } from "../ui/format.js";

const NAMES_IN_HEADLINE = 4;

export function verdict(result, alpha, truth) {
  const { called, sample, samples } = result;
  const evidence = pValue(result.p_value);
  const [headline, explanation] =
    called.length > 0
      ? [
          `${listed(called, NAMES_IN_HEADLINE)} ${called.length === 1 ? "looks" : "look"} directly hit`,
          `An ordinary sample would rarely show this (${evidence}). It is statistical evidence, not proof of cause.`,
        ]
      : [
          "Nothing stands out",
          `No unit passes the ${number(100 * alpha)}% level (${evidence}). A weak hit can still go unseen.`,
        ];
  return h(
    "section",
    { class: `card verdict ${called.length > 0 ? "called" : ""}`, "aria-label": "Verdict" },
    h("p", { class: "subject" }, sample, samples && ` · ${counted(samples.length, "sample")}: ${listed(samples)}`),
    h("h3", {}, headline, truth && h("span", { class: "tag truth" }, truthInWords(truth))),
    h("p", { class: "muted" }, explanation),
    called.length > NAMES_IN_HEADLINE &&
      h("details", {}, h("summary", {}, `All ${called.length} calls`), h("p", {}, called.join(", "))),
  );
}

function truthInWords(truth) {
  return truth.length > 0 ? `★ True target: ${listed(truth)}` : "In truth, nothing was hit";
}
