// Corrections to how a file is read.

import { Problem } from "../api/http.js";
import { h, optionsFrom, valuesIn } from "../ui/dom.js";
import { counted, listed } from "../ui/format.js";

const INVALID = 422;
const ORIENTATIONS = { "": "Work it out", columns: "Columns", rows: "Rows" };
const DUPLICATES = { error: "Refuse them", mean: "Average them" };
const DECIMALS = { "": "Work it out", point: "Point: 1,234.5", comma: "Comma: 1.234,5" };
const TRANSFORMS = { none: "Use as they are", log1p: "Raw counts: take logs" };

/** `withTransform` is for training: detection takes the transform from its model. */
export function readingForm({ withTransform, onChange }) {
  const orientation = h("select", { name: "units_in" }, optionsFrom(ORIENTATIONS));
  const form = h(
    "form",
    { class: "fields", onchange: onChange },
    field("Units are in", orientation),
    field("Excel sheet", h("input", { name: "sheet", placeholder: "First with numbers" })),
    field("Leave out", h("input", { name: "ignore", placeholder: "Names, with commas" })),
    field("Keep only", h("input", { name: "only", placeholder: "Columns; * is any text" })),
    field("Marks for missing", h("input", { name: "missing", placeholder: "Such as Bad, -9999" })),
    field("Decimal mark", h("select", { name: "decimal" }, optionsFrom(DECIMALS))),
    field("Repeated names", h("select", { name: "duplicates" }, optionsFrom(DUPLICATES))),
    withTransform && field("Values", h("select", { name: "transform" }, optionsFrom(TRANSFORMS))),
  );
  const element = h("details", { hidden: true }, h("summary", {}, "Correct how the file is read"), form);

  function options() {
    const { ignore, only, missing, ...others } = valuesIn(form);
    return { ...others, ignore: asList(ignore), only: asList(only), missing: asList(missing) };
  }

  /** Forgets the corrections, and shows the form only if there is a file to correct. */
  function reset(file) {
    form.reset();
    element.open = false;
    element.hidden = !file;
  }

  /** Turns an unclear orientation into a question. Other failures are thrown on, and may open the form. */
  function helpWith(error) {
    if (error instanceof Problem && error.details.readings) {
      return orientationQuestion(error.details.readings, (unitsIn) => {
        orientation.value = unitsIn;
        onChange();
      });
    }
    element.open ||= error.details?.status === INVALID;
    throw error;
  }

  return { element, options, reset, helpWith };
}

function asList(text) {
  return text
    .split(",")
    .map((item) => item.trim())
    .filter(Boolean);
}

/** The API's name for the option is shown too, because the server's remedies use it. */
function field(label, control) {
  return h("label", {}, h("span", {}, label, " ", h("code", {}, control.name)), control);
}

function orientationQuestion(readings, onAnswer) {
  const examples = (names) => (names.length ? `, such as ${listed(names.slice(0, 3))}` : "");
  const answers = readings.map((reading) =>
    h(
      "button",
      { class: "answer", onclick: () => onAnswer(reading.units_in) },
      h("strong", {}, `Units in ${reading.units_in}`),
      h("span", {}, counted(reading.n_units, "unit"), examples(reading.first_units)),
      h("small", {}, counted(reading.n_samples, "sample"), examples(reading.first_samples)),
    ),
  );
  return h(
    "div",
    { class: "stack" },
    h("p", {}, h("strong", {}, "Which way round is this table? "), "Units are what you measured: genes, or metrics."),
    h("div", { class: "fields" }, answers),
  );
}
