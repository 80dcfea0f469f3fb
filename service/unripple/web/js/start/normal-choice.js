// What counts as normal: by default the file's own, or else a saved model, or one learnt now from another file.

import { KINDS } from "../analysis/kinds.js";
import { upload } from "../api/http.js";
import { allModels, modelTitle } from "../api/models.js";
import { activity } from "../ui/activity.js";
import { folded, h } from "../ui/dom.js";
import { dropZone } from "../ui/drop-zone.js";
import { field } from "../ui/fields.js";
import { shape, withoutExtension } from "../ui/format.js";
import { outcomeOf } from "../ui/job-progress.js";
import { notice, warningNotices } from "../ui/notices.js";

const MOST_NAME_LENGTH = 100;
const FILES = {
  investigate: ["a record of normal times", "The same signals, over a stretch with no incident."],
  screen: ["a larger compendium", "Many ordinary samples of the same genes. Your controls then only set the level."],
};

/** `chosen` is a model's id or name, if any. `onLearnt` is called once a dropped file has become the model. */
export function normalChoice(kind, chosen, onLearnt) {
  const { noun, rowNoun } = KINDS[kind];
  const select = h("select", { name: "model" }, h("option", { value: "" }, "What is normal in this file itself"));
  const status = h("div", { role: "status" });
  const run = activity(status);
  const [what, hint] = FILES[kind];
  const zone = dropZone({ label: "File of normal data", prompt: `Or drop ${what}`, hint, onFile: learn });
  const element = folded("Take normal from elsewhere", field(select), zone.element, status);
  element.addEventListener("toggle", listModels, { once: true });

  /** Only when they can be seen, since most analyses use none. */
  function listModels() {
    activity(select.parentElement.appendChild(h("div")))(null, async () => {
      for (const model of await allModels()) offer(model.id, `${modelTitle(model)} · ${shape(model, noun, rowNoun)}`);
    });
  }

  function offer(value, text) {
    const option =
      [...select.options].find((each) => each.value === value) ?? select.appendChild(h("option", { value }));
    option.text = text;
    return option;
  }

  function learn(file) {
    const name = withoutExtension(file.name).slice(0, MOST_NAME_LENGTH);
    element.open = true;
    zone.show(file);
    run("Sending the file…", async () => {
      const job = await outcomeOf(await upload("/train", file, { name }), status, "Learning what is normal");
      if (!job) return notice("note", "Training was cancelled, and no model was saved.");
      offer(job.model_id, `${name} · ${shape(job, noun, rowNoun)}`).selected = true;
      onLearnt();
      return h(
        "div",
        { class: "stack" },
        notice("note", `Saved as the model “${name}”.`),
        warningNotices(job.warnings, noun),
      );
    });
  }

  if (chosen) offer(chosen, chosen).selected = true;
  return { element, learn, options: () => ({ model: select.value }) };
}
