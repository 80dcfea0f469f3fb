// How the server read a file.

import { h, table, tableRow } from "../ui/dom.js";
import { listed, number, shape } from "../ui/format.js";

export function understood(input) {
  return h(
    "div",
    {},
    h("p", {}, h("strong", {}, shape(input))),
    h(
      "p",
      { class: "muted" },
      `Units are in ${input.units_in}: ${input.orientation_reason}.`,
      input.left_out.length > 0 && ` Left out: ${listed(input.left_out, 5)}.`,
    ),
  );
}

/** The table's corner, always with samples down and units across, so that a wrong reading shows. */
export function firstValues({ input, first_values }) {
  const units = first_values[0].map((_, index) => input.first_units[index] ?? `u${index + 1}`);
  const rows = first_values.map((values, index) =>
    tableRow(input.first_samples[index] ?? index + 1, values.map(number)),
  );
  return table("First values", ["Sample ↓  Unit →", ...units], rows, "numbers corner");
}
