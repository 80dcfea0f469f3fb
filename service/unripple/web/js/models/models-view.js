// The saved models: inspect, use, export, import and delete.

import { get, remove, request, upload } from "../api/http.js";
import { allModels, modelTitle } from "../api/models.js";
import { activity } from "../ui/activity.js";
import { byId, fill, h } from "../ui/dom.js";
import { downloadButton } from "../ui/download.js";
import { dropZone } from "../ui/drop-zone.js";
import { counted, dateAndTime, shape } from "../ui/format.js";
import { notice } from "../ui/notices.js";
import { usualNoun } from "../ui/words.js";
import { diagnosticsView } from "./diagnostics.js";

const DOWNLOADS = [
  { label: "Network (CSV)", route: "network?format=csv", extension: "csv" },
  { label: "Network (GraphML)", route: "network?format=graphml", extension: "graphml" },
  { label: "Export, with training data", route: "archive", extension: "zip" },
];

/** `onUse` is given the id of the model to detect with. */
export function modelsView(onUse) {
  const run = activity(byId("models-status"));
  const importZone = dropZone({
    label: "Import a model",
    prompt: "Import a model",
    hint: "Drop or choose an exported .zip",
    onFile: add,
  });
  fill(byId("model-import"), importZone.element);

  async function list(signal) {
    const cards = (await allModels(signal)).map((model) => modelCard(model, use, discard));
    const empty = h("p", { class: "empty" }, "No models yet. ", h("a", { href: "#steps" }, "Train one."));
    fill(byId("models-list"), cards.length > 0 ? cards : empty);
    if (cards.length > 0) cards[0].open = true;
  }

  function use(model) {
    onUse(model.id);
    location.hash = "steps";
  }

  function add(file) {
    run("Importing…", async (signal) => {
      const model = await upload("/models", file, {});
      await list(signal);
      return notice("note", `Imported “${modelTitle(model)}”.`);
    });
  }

  function discard(model) {
    if (!confirm(`Delete “${modelTitle(model)}”? This cannot be undone.`)) return;
    run("Deleting…", async (signal) => {
      await remove(`/models/${model.id}`);
      await list(signal);
      return notice("note", `Deleted “${modelTitle(model)}”.`);
    });
  }

  return { refresh: () => run("Loading the models…", list) };
}

function modelCard(model, onUse, onDelete) {
  const path = `/models/${model.id}`;
  const facts = [
    shape(model, usualNoun()),
    counted(model.n_edges, "link"),
    model.options.transform !== "none" && "logs taken",
    dateAndTime(model.created_at),
  ];
  const diagnostics = h("div", { class: "stack" });
  const load = () =>
    activity(diagnostics)("Checking the model…", async () => diagnosticsView(await get(`${path}/diagnostics`)));
  const downloads = DOWNLOADS.map(({ label, route, extension }) =>
    downloadButton(label, `${modelTitle(model)}.${extension}`, async () => (await request(`${path}/${route}`)).blob()),
  );
  return h(
    "details",
    { class: "card model", ontoggle: ({ target }) => target.open && load() },
    h(
      "summary",
      {},
      h("strong", {}, modelTitle(model)),
      h("span", { class: "muted" }, facts.filter(Boolean).join(" · ")),
    ),
    diagnostics,
    h(
      "div",
      { class: "actions" },
      h("button", { class: "primary", onclick: () => onUse(model) }, "Use this model"),
      downloads,
      h("button", { class: "danger", onclick: () => onDelete(model) }, "Delete"),
    ),
  );
}
