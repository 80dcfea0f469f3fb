// A record over time: the verdict on one incident, the timeline of all of them, and the chosen one in detail.

import { timeline } from "../charts/timeline.js";
import { finding, rankedIn, standsOut, verdictCard } from "../results/verdict.js";
import { fill, h, panel } from "../ui/dom.js";
import { counted, listed, magnitude, pValue } from "../ui/format.js";
import { warningNotices } from "../ui/notices.js";
import { incidentDetail } from "./incident-detail.js";
import { moment, period } from "./moments.js";

const NOUN = "signal";
// The server lists no more than this many.
const MOST_FOLLOWED = 50;
const MOVES = { up: "rose by", down: "fell by", swings: "began to swing, by" };

/** `form` analyses the file again. `onOpen` is told the index of each incident that the user opens. */
export function recordView({ job, charts, warnings, form, opened = 0, onOpen }) {
  const { incidents } = job.result;
  let current;
  const [verdict, detail] = [h("div", { class: "stack" }), h("div", { class: "stack" })];
  const marking = markingChoice();
  const plot = timeline(charts, {
    onOpen: choose,
    onMark: (first, last) =>
      again(
        marking.isNormal()
          ? { normal_from: first, normal_to: last ?? charts.labels.at(-1) }
          : { onset: first, end: last },
      ),
    onMoveOnset: (onset, isPastEnd) => again({ onset, end: isPastEnd ? undefined : incidents[current].end }),
  });
  const choices = incidents.length > 1 && incidentChoices(incidents, choose);

  async function again(options) {
    await form.submit(options);
    plot.clearMark();
  }

  function show(index) {
    current = index;
    fill(verdict, incidentVerdict(incidents, index));
    fill(detail, incidentDetail(job, index, charts.incidents[index]));
    plot.highlight(index);
    if (choices) choices.querySelectorAll("input")[index].checked = true;
  }

  function choose(index) {
    show(index);
    onOpen(index);
  }

  if (incidents.length === 0) fill(verdict, quietVerdict(charts));
  else show(opened in incidents ? opened : 0);
  const { onset, normal_from, normal_to } = job.options;
  const unmark = (label, options) => h("button", { class: "link", onclick: () => again(options) }, label);
  const tools = h(
    "div",
    { class: "timeline-tools" },
    marking.element,
    onset && unmark("Forget my onset", { onset: "", end: "" }),
    (normal_from || normal_to) && unmark("Forget my normal stretch", { normal_from: "", normal_to: "" }),
  );
  const explanation =
    "Know better? Drag across it, or move the flag. By keyboard, press Enter at each end of the stretch.";
  return [
    verdict,
    warningNotices(warnings, NOUN),
    panel("Timeline", explanation, plot.element, choices, tools, form.status),
    detail,
    form.element,
  ];
}

function incidentVerdict(incidents, index) {
  const incident = incidents[index];
  const subject = [
    incidents.length > 1
      ? `Incident ${index + 1} of ${incidents.length}${index === 0 ? ", the strongest" : ""}`
      : "Incident",
    incident.end === null
      ? `from ${moment(incident.onset)} to the end of the record`
      : period(incident.onset, incident.end),
    pValue(incident.p_value),
  ].join(" · ");
  return verdictCard(incident, {
    noun: NOUN,
    subject,
    explanation: whatHappened(incident),
    otherwise: "No signal is clearly the cause",
  });
}

/** What the headline leaves out. The server's own sentence would repeat the headline and the times. */
function whatHappened(incident) {
  const { called, silent, alike, followed, components } = incident;
  const first = rankedIn(incident).find(({ unit }) => unit === called[0]);
  const move = first && `${MOVES[first.change]} ${magnitude(first.z_score)} standard deviations`;
  const others =
    (followed.length < MOST_FOLLOWED ? "" : "At least ") +
    counted(followed.length, standsOut(incident) ? "other signal" : "signal");
  return [
    silent.length > 0 && "There were values all through normal times, and now there are none. Look there first.",
    first && `${silent.length === 0 && called.length === 1 ? "It" : first.unit} ${move}.`,
    alike.length > 0 && `The data cannot tell it apart from ${listed(alike)}.`,
    followed.length > 0 && `${standsOut(incident) ? `Besides, ${others.toLowerCase()}` : others} moved.`,
    !standsOut(incident) && "The ranking below gives only candidates.",
    components?.length > 0 && `Of the services, ${components[0].component} shows the most evidence.`,
    first && "This is statistical evidence, not proof of cause.",
  ]
    .filter(Boolean)
    .join(" ");
}

function quietVerdict({ n_rows, labels }) {
  return verdictCard(
    { called: [], silent: [] },
    {
      subject: `${counted(n_rows, "row")} · ${period(labels[0], labels.at(-1))}`,
      otherwise: "No incident found",
      explanation:
        "Nothing departs from the record's usual behaviour. If you know when something happened, drag across it on the timeline.",
    },
  );
}

/** Radio buttons, so the arrow keys step through them. */
function incidentChoices(incidents, onChoose) {
  const entries = incidents.map((incident, index) =>
    h(
      "label",
      { class: "entry" },
      h("input", { type: "radio", name: "incident", class: "unseen", onchange: () => onChoose(index) }),
      h("span", {}, `${index + 1} · ${moment(incident.onset)}`),
      standsOut(incident)
        ? h("strong", { title: finding(incident) }, finding(incident))
        : h("small", {}, "no clear cause"),
    ),
  );
  return h("div", { class: "incidents", role: "radiogroup", "aria-label": "Choose an incident" }, entries);
}

function markingChoice() {
  const [incident, normal] = [true, false].map((checked) => h("input", { type: "radio", name: "marking", checked }));
  const element = h(
    "div",
    { class: "marking-choice", role: "radiogroup", "aria-label": "Dragging marks" },
    h("span", { class: "muted" }, "Dragging marks"),
    h("label", { class: "tick" }, incident, "an incident"),
    h("label", { class: "tick" }, normal, "a normal stretch"),
  );
  return { element, isNormal: () => normal.checked };
}
