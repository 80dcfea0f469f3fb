// How the server read a file.

import { h, table, tableRow } from "../ui/dom.js";
import { capitalised, listed, number, shape } from "../ui/format.js";
import { inPageWords } from "../ui/words.js";

export function understood(input, noun, rowNoun) {
  return h(
    "div",
    {},
    h("p", {}, h("strong", {}, shape(input, noun, rowNoun))),
    h(
      "p",
      { class: "muted" },
      `The ${noun}s are in ${input.units_in}: ${inPageWords(input.orientation_reason, noun)}.`,
      input.left_out.length > 0 && ` Left out: ${listed(input.left_out, 5, input.n_left_out)}.`,
    ),
  );
}

/** The table's corner, always with samples down and genes or signals across, so that a wrong reading shows. */
export function firstValues({ input, first_values }, noun, rowNoun = "sample") {
  const units = first_values[0].map((_, index) => input.first_units[index] ?? `u${index + 1}`);
  const rows = first_values.map((values, index) =>
    tableRow(input.first_samples[index] ?? index + 1, values.map(number)),
  );
  return table("First values", [`${capitalised(rowNoun)} ↓  ${capitalised(noun)} →`, ...units], rows, "numbers corner");
}
