// One incident: the cause's trace, what followed, services, past causes and the ranking.

import { precedentsPanel } from "../analysis/precedents-panel.js";
import { tracePlot } from "../charts/trace-plot.js";
import { AGAINST_THE_PAST, ranking } from "../results/ranking.js";
import { componentsPanel, pathPanel } from "../results/structure.js";
import { breakable, fill, h, panel, table, tableRow } from "../ui/dom.js";
import { counted, magnitude } from "../ui/format.js";
import { delay, moment } from "./moments.js";

const MOVES = { up: "▲", down: "▼", swings: "◆" };

export function incidentDetail(job, index, closeUp) {
  const incident = job.result.incidents[index];
  const traces = tracePanel(closeUp, incident.silent[0] ?? incident.called[0]);
  const canPick = (unit) => closeUp.traces.some((trace) => trace.unit === unit);
  return [
    h("div", { class: "pictures" }, traces?.element, followersPanel(incident)),
    pathPanel(incident),
    h(
      "div",
      { class: "columns" },
      componentsPanel(incident, "signal"),
      precedentsPanel(job, index, incident, "incident"),
    ),
    incident.targets.length > 0 &&
      ranking(incident, { noun: "signal", against: AGAINST_THE_PAST, onPick: traces?.visit, canPick }),
  ];
}

function tracePanel(closeUp, first) {
  if (closeUp.traces.length === 0) return undefined;
  const picture = h("div");
  const choice = h(
    "select",
    { "aria-label": "Signal to draw", onchange: draw },
    closeUp.traces.map(({ unit }) => h("option", { value: unit }, unit)),
  );
  const explanation =
    "A signal that was hit leaves the line that the others predict. One that only follows stays near it.";
  const element = panel("Measured and expected", explanation, choice, picture);

  function draw() {
    fill(picture, tracePlot(closeUp, closeUp.traces[choice.selectedIndex]));
  }

  function show(unit) {
    choice.selectedIndex = Math.max(
      0,
      closeUp.traces.findIndex((trace) => trace.unit === unit),
    );
    draw();
  }

  function visit(unit) {
    show(unit);
    element.scrollIntoView({ block: "nearest" });
  }

  show(first);
  return { element, visit };
}

function followersPanel({ onset, followed }) {
  const rows = followed.map(({ unit, since, change, z_score }) =>
    tableRow(breakable(unit), [
      h("span", { title: since !== null && moment(since) }, since === null ? "–" : delay(onset, since)),
      [
        h("span", { class: change, "aria-hidden": "true" }, `${MOVES[change]} `),
        change === "swings" ? change : `${change} ${magnitude(z_score)} SD`,
      ],
    ]),
  );
  if (rows.length === 0) return panel("What followed", "No other signal clearly moved.");
  const list = table("What followed", ["Signal", "When", "Move"], rows, "wrapping followers");
  return panel(
    "What followed",
    `${counted(rows.length, "other signal")}, in the order of moving, timed from the onset.`,
    list,
  );
}
