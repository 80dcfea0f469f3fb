// The model that detection uses.

import { get } from "../api/http.js";
import { allModels, modelTitle } from "../api/models.js";
import { fitVerdict } from "../models/diagnostics.js";
import { activity } from "../ui/activity.js";
import { byId, fill, h } from "../ui/dom.js";
import { dateAndTime, shape } from "../ui/format.js";
import { warningNotices } from "../ui/notices.js";
import { usualNoun } from "../ui/words.js";

/** `onChange` is given the chosen model's id, or "" for none. */
export function modelChoice(onChange) {
  let chosenId = "";
  const field = byId("model-choice");
  const select = field.querySelector("select");
  const run = activity(byId("model-summary"));

  function choose(id) {
    select.value = id;
    fill(field.querySelector("span"), id ? "Model in use" : "Or use a saved model");
    if (id !== chosenId) onChange(id);
    chosenId = id;
  }

  async function summary(signal) {
    if (!chosenId) return null;
    const diagnostics = await get(`/models/${chosenId}/diagnostics`, signal);
    return [fitVerdict(diagnostics), warningNotices(diagnostics.warnings)];
  }

  /** Lists the models again, and chooses the one with this id if it still exists. */
  function refresh(id = chosenId) {
    return run(null, async (signal) => {
      const models = await allModels(signal);
      const options = models.map((model) =>
        h(
          "option",
          { value: model.id },
          `${modelTitle(model)} · ${shape(model, usualNoun())} · ${dateAndTime(model.created_at)}`,
        ),
      );
      fill(select, h("option", { value: "" }, "Choose…"), options);
      field.hidden = models.length === 0;
      choose(models.some((model) => model.id === id) ? id : "");
      return summary(signal);
    });
  }

  select.addEventListener("change", () => {
    choose(select.value);
    run(null, summary);
  });

  return { refresh, choose };
}
