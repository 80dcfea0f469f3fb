// What the user already knows: services, dependencies, the symptom and the direction of the hit.

import { fill, h } from "../ui/dom.js";
import { dropZone } from "../ui/drop-zone.js";
import { choiceField, setValues, suggestionsFor, textField, valuesIn } from "../ui/fields.js";
import { OPTION_LABELS } from "../ui/words.js";

export function knowledgeForm({ onChange } = {}) {
  let graph;
  const symptom = textField("symptom", "None", "Where the trouble was noticed.");
  const [suggestions, remark] = [h("div"), h("small")];
  const components = textField("components", "Such as {component}_*", remark);
  const fields = h("div", { class: "fields", onchange: onChange }, components, symptom, choiceField("direction"));
  const zone = dropZone({
    label: OPTION_LABELS.depends_on,
    prompt: "Drop a dependency graph, or choose a file",
    hint: "GraphML, or two columns in which the first depends on the second: a caller, then what it calls.",
    onFile: changeGraph,
    onRemove: changeGraph,
  });

  function changeGraph(file) {
    zone.show((graph = file));
    onChange?.();
  }

  /** Takes the table's names for the symptom, and the template that the server sees in them, if any. */
  function offer({ units, components: template }) {
    fill(suggestions, suggestionsFor(symptom.querySelector("input"), units ?? []));
    fill(remark, template ? `The names suggest ${template}` : "How names are built; * is any text.");
  }

  function set(options) {
    setValues(fields, options);
    zone.show((graph = options.depends_on));
  }

  offer({});
  const options = () => ({ ...valuesIn(fields), depends_on: graph });
  return { element: h("div", { class: "stack" }, fields, zone.element, suggestions), offer, set, options };
}
