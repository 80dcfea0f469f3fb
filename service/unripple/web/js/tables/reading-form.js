// Corrections to how a file is read.

import { folded, h } from "../ui/dom.js";
import { choiceField, namesField, setValues, textField, valuesIn } from "../ui/fields.js";
import { questionIn } from "./questions.js";
import { rolesForm } from "./roles-form.js";

const INVALID = 422;

/** `withTransform` is for training: detection takes the transform from its model. */
export function readingForm({ withTransform, onChange }) {
  const fields = h(
    "div",
    { class: "fields", onchange: onChange },
    choiceField("units_in"),
    textField("sheet", "First with numbers"),
    namesField("ignore", "Names, with commas"),
    namesField("only", "Names; * is any text"),
    namesField("missing", "Such as Bad, -9999"),
    choiceField("decimal"),
    choiceField("duplicates"),
    choiceField("rates"),
    namesField("rename", "old=new, with commas"),
    namesField("sum_by", "Columns of an h5ad"),
    withTransform && choiceField("transform"),
  );
  const roles = rolesForm(onChange);
  const element = folded("Correct how the file is read", fields, roles.element);
  element.hidden = true;

  function options() {
    return { ...valuesIn(fields), roles: roles.options() };
  }

  /** Starts afresh from `given`, and shows the form only if there is a file to correct. */
  function reset(file, given = {}) {
    setValues(fields, given);
    roles.reset(given.roles);
    element.open = false;
    element.hidden = !file;
  }

  /** Turns an unclear table into a question. Other failures are thrown on, and may open the form. */
  function helpWith(error) {
    const question = questionIn(error, (answer) => {
      setValues(fields, { ...options(), ...answer });
      onChange();
    });
    if (question) return question;
    element.open ||= error.details?.status === INVALID;
    throw error;
  }

  return { element, options, reset, showRoles: roles.show, helpWith };
}
