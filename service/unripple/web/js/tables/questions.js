// What the server cannot know about a file, put to the user as a choice.

import { h } from "../ui/dom.js";
import { counted, listed } from "../ui/format.js";
import { CHOICES, inPageWords } from "../ui/words.js";

/** The question that a refusal raises, if any. `onAnswer` is given the options that settle it. */
export function questionIn({ details = {} }, onAnswer) {
  if (details.readings) return orientationQuestion(details.readings, onAnswer);
  if (details.rename && Object.keys(details.rename).length > 0) return renameQuestion(details, onAnswer);
  if (details.date_orders) return dateQuestion(details, onAnswer);
}

/** Each of `answers` has a `title`, `lines` that explain it, and an `onclick`. */
export function question(title, explanation, answers) {
  const buttons = answers.map(({ title, lines, onclick }) =>
    h(
      "button",
      { type: "button", class: "answer", onclick },
      h("strong", {}, title),
      lines.map((line) => h("small", {}, line)),
    ),
  );
  return h(
    "div",
    { class: "stack" },
    h("p", {}, h("strong", {}, `${title} `), explanation),
    h("div", { class: "fields" }, buttons),
  );
}

function orientationQuestion(readings, onAnswer) {
  const examples = (names) => (names.length ? `, such as ${listed(names.slice(0, 3))}` : "");
  const answers = readings.map(({ units_in, n_units, first_units, n_samples, first_samples }) => ({
    title: `In ${units_in}`,
    lines: [
      counted(n_units, units_in.slice(0, -1)) + examples(first_units),
      counted(n_samples, "sample") + examples(first_samples),
    ],
    onclick: () => onAnswer({ units_in }),
  }));
  return question("Where are the genes or signals?", "This table can be read either way round.", answers);
}

function dateQuestion({ detail, date_orders }, onAnswer) {
  const answers = date_orders.map((dates) => ({
    title: CHOICES.dates[dates],
    lines: [],
    onclick: () => onAnswer({ dates }),
  }));
  return question("Which comes first in the dates?", inPageWords(detail), answers);
}

function renameQuestion({ detail, rename }, onAnswer) {
  const pairs = Object.entries(rename);
  const lines = pairs.map(([old, known]) => `${old} → ${known}`);
  const onclick = () => onAnswer({ rename: pairs.map((pair) => pair.join("=")) });
  return question("Are these the same?", inPageWords(detail), [{ title: "Yes, rename them", lines, onclick }]);
}
