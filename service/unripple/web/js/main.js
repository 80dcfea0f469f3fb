// Joins the parts of the page.

import { analysisView } from "./analysis/analysis-view.js";
import { showHistory } from "./analysis/history.js";
import { modelsView } from "./models/models-view.js";
import { startView } from "./start/start-view.js";
import { stepsView } from "./steps/steps-view.js";
import { studyView } from "./study/study-view.js";
import { byId, h } from "./ui/dom.js";
import { startNavigation } from "./ui/navigation.js";
import { startTheme } from "./ui/theme.js";

const HISTORY = {
  pageSize: 20,
  ifNone: h(
    "p",
    { class: "empty" },
    "No analyses yet. ",
    h("a", { href: "#analyse" }, "Drop a file, or try an example."),
  ),
};

const steps = stepsView();
startTheme();
studyView();
startNavigation({
  analyse: startView(),
  analysis: analysisView(),
  history: (_, leaving) => showHistory(byId("history"), HISTORY, leaving),
  steps: steps.show,
  models: modelsView(steps.useModel).refresh,
});
