// Past findings that are like this one, and a way to record what its true cause was.

import { post, remove } from "../api/http.js";
import { precedentsIn } from "../api/precedents.js";
import { scoreBar } from "../results/ranking.js";
import { rankedIn } from "../results/verdict.js";
import { activity } from "../ui/activity.js";
import { h, panel, table, tableRow } from "../ui/dom.js";
import { suggestionsFor } from "../ui/fields.js";
import { percent } from "../ui/format.js";
import { notice } from "../ui/notices.js";
import { KINDS } from "./kinds.js";

const MOST_LISTED = 1000;

/** `result` is the job's incident or condition at `index`, and `what` says which of the two. */
export function precedentsPanel(job, index, result, what) {
  const collection = job.options.precedents || KINDS[job.kind].collection;
  const similar = result.similar ?? [];
  const candidates = [
    ...result.silent,
    ...result.called,
    ...(result.components ?? []).map(({ component }) => component),
    ...rankedIn(result).map(({ unit }) => unit),
    ...similar.map(({ cause }) => cause),
  ];
  const cause = h("input", { required: true, maxlength: 500, autocomplete: "off", value: candidates[0] });
  const note = h("input", { maxlength: 2000, autocomplete: "off", placeholder: "Optional" });
  const status = h("div", { role: "status" });
  const run = activity(status);

  function recorded(precedent) {
    [cause.value, note.value] = [precedent.cause, precedent.note ?? ""];
    const undo = h(
      "button",
      {
        class: "link",
        onclick: () => run("Forgetting…", async () => void (await remove(`/precedents/${precedent.id}`))),
      },
      "Forget it",
    );
    return notice("note", `Recorded in “${collection}”: ${precedent.cause}. Later analyses will point to it. `, undo);
  }

  function onsubmit(event) {
    event.preventDefault();
    const precedent = { collection, job: job.id, index, cause: cause.value, note: note.value || null };
    run("Recording…", async () => recorded(await post("/precedents", precedent)));
  }

  run(null, async (signal) => {
    const items = await precedentsIn(collection, MOST_LISTED, signal);
    const own = items.find((precedent) => precedent.job === job.id && precedent.index === index);
    return own && recorded(own);
  });
  const form = h(
    "form",
    { class: "fields cause-form", onsubmit },
    h("label", {}, "True cause", cause),
    h("label", {}, "Note", note),
    h("button", {}, "This was the cause"),
    suggestionsFor(cause, [...new Set(candidates)]),
  );
  const explanation =
    similar.length > 0
      ? "Those whose true cause was recorded, by how alike their moves are. A low likeness means a new kind of fault."
      : `None to compare with. Once you know the true cause, record it: a later ${what} like this one will point to it.`;
  return panel(`Similar past ${what}s`, explanation, similar.length > 0 && similarTable(similar), form, status);
}

function similarTable(similar) {
  const rows = similar.map(({ cause, similarity, note }) => {
    const likeness = Math.max(similarity, 0);
    return tableRow(
      [h("strong", {}, cause), note && h("div", { class: "muted" }, note)],
      [scoreBar(percent(likeness), likeness)],
    );
  });
  return table("Past causes", ["Cause", "Likeness"], rows, "wrapping");
}
