// The options of an analysis that few users need.

import { KINDS } from "../analysis/kinds.js";
import { allModels, modelTitle } from "../api/models.js";
import { h } from "../ui/dom.js";
import { choiceField, field, setValues, textField, valuesIn } from "../ui/fields.js";
import { shape } from "../ui/format.js";

const MOMENTS = ["onset", "end", "normal_from", "normal_to"];

export function optionFields(kind) {
  const isRecord = kind === "investigate";
  const model = h("select", { name: "model" }, h("option", { value: "" }, "This file's own normal"));
  const element = h(
    "div",
    { class: "fields" },
    isRecord && MOMENTS.map((name) => textField(name, "Work it out", "A row's label, or a time.")),
    field(model, "A model from “Models”."),
    choiceField("alpha", isRecord ? "Among quiet records." : "Among conditions that hit nothing."),
    choiceField("top_k"),
    isRecord ? choiceField("dates") : choiceField("transform"),
    textField("precedents", "None", "Keep one for each system."),
  );

  /** The models are listed only when they can be seen, since most analyses use none. */
  async function listModels() {
    const listed = new Set([...model.options].map(({ value }) => value));
    const others = (await allModels()).filter(({ id }) => !listed.has(id));
    model.append(
      ...others.map((each) =>
        h("option", { value: each.id }, `${modelTitle(each)} · ${shape(each, KINDS[kind].noun)}`),
      ),
    );
  }

  function set(options) {
    // A program may have used a value that the lists do not offer.
    for (const select of element.querySelectorAll("select")) {
      const value = String(options[select.name] ?? "");
      if (value && ![...select.options].some((option) => option.value === value))
        select.append(h("option", { value }, value));
    }
    setValues(element, { precedents: KINDS[kind].collection, ...options });
  }

  return { element, set, listModels, options: () => valuesIn(element) };
}
