// One click to a result: simulated tables go through the same two steps as a user's files.

import { post } from "../api/http.js";
import { allModels } from "../api/models.js";
import { byId, h } from "../ui/dom.js";
import { csvFile, downloadButton } from "../ui/download.js";

const MODEL_NAME = "Simulated example";
const SYSTEM = { topology: "er", p: 100, n: 200, snr: 9, seed: 11 };
const HIT_SAMPLES = 7;

export function offerExample(training, detection, choice) {
  async function runExample() {
    const { train, test, targets } = await simulate();
    const earlier = (await allModels()).find((model) => model.name === MODEL_NAME);
    const cancelled = await (earlier ? choice.refresh(earlier.id) : training.fit(train, { name: MODEL_NAME }));
    if (cancelled) return cancelled;
    detection.useFile(test, { targets, note: note([train, test]) });
  }

  byId("example").addEventListener("click", () => training.exclusively("Simulating a network…", runExample));
}

async function simulate() {
  // One seed gives one network, so the second reply adds a sample of it in which nothing was hit.
  const hit = await post("/simulate", { ...SYSTEM, n_test: HIT_SAMPLES });
  const untouched = await post("/simulate", { ...SYSTEM, n_test: 1, n_targets: 0 });
  const genes = new Map(hit.units.map((unit, index) => [unit, `gene${index + 1}`]));
  const asFile = (fileName, names, rows) =>
    csvFile(fileName, [["sample", ...genes.values()], ...rows.map((row, index) => [names[index], ...row])]);

  const normal = hit.train.map((_, index) => `normal ${index + 1}`);
  const tested = [...hit.test.map((_, index) => `treatment ${String.fromCharCode(65 + index)}`), "control"];
  const targets = [...hit.targets, ...untouched.targets].map((units) => units.map((unit) => genes.get(unit)));
  return {
    train: asFile("example-train.csv", normal, hit.train),
    test: asFile("example-test.csv", tested, [...hit.test, ...untouched.test]),
    targets: new Map(tested.map((name, index) => [name, targets[index]])),
  };
}

function note(files) {
  return h(
    "div",
    { class: "example-note" },
    h("p", {}, "These data are simulated: each treatment hit one gene, and the control none. ★ marks the true target."),
    files.map((file) => downloadButton(file.name, file.name, () => file)),
  );
}
