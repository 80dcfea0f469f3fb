// What each column was taken for, and a way to say otherwise.

import { fill, h, optionsFrom } from "../ui/dom.js";
import { suggestionsFor } from "../ui/fields.js";
import { OPTION_LABELS } from "../ui/words.js";

const ROLES = {
  measurement: "A measurement",
  counter: "A counter: judge its rate",
  time: "The time",
  key: "A name or an ID",
  annotation: "A description of the rows",
  summary: "A total: leave it out",
};

export function rolesForm(onChange) {
  let [found, overridden] = [{}, {}];
  const list = h("div", { class: "roles" });
  const suggestions = h("div");
  const other = h("input", {
    placeholder: "Another column; * is any text",
    "aria-label": "Another column",
    autocomplete: "off",
  });
  const otherRole = h(
    "select",
    { "aria-label": "Its role" },
    h("option", { value: "" }, "Choose its role…"),
    optionsFrom(ROLES),
  );
  const element = h(
    "fieldset",
    {},
    h("legend", {}, OPTION_LABELS.roles),
    list,
    h("div", { class: "roles", onchange: addOther }, h("div", {}, other, otherRole)),
    h("small", {}, "Columns that are not listed are measurements."),
    suggestions,
  );

  function override(name, role) {
    overridden = { ...overridden, [name]: role };
    onChange();
  }

  function addOther() {
    if (!other.value.trim() || !otherRole.value) return;
    override(other.value.trim(), otherRole.value);
    other.value = otherRole.value = "";
    draw();
  }

  function draw() {
    const rows = Object.entries({ ...found, ...overridden }).map(([name, role]) => {
      const select = h("select", { onchange: () => override(name, select.value) }, optionsFrom(ROLES));
      select.value = role;
      const undo = () => {
        delete overridden[name];
        onChange();
        draw();
      };
      return h(
        "div",
        {},
        h("label", {}, h("span", {}, name), select),
        Object.hasOwn(overridden, name) && h("button", { type: "button", class: "link", onclick: undo }, "Undo"),
      );
    });
    fill(list, rows);
  }

  function show({ roles = {}, units }) {
    found = roles;
    fill(suggestions, suggestionsFor(other, units ?? []));
    draw();
  }

  function reset(given = {}) {
    overridden = { ...given };
    show({});
  }

  const options = () => (Object.keys(overridden).length > 0 ? { ...overridden } : undefined);
  return { element, show, reset, options };
}
