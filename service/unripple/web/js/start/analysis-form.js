// From a file to a job: reads the file, asks for what it cannot know, and sends it. It also analyses a file again.

import { addressOf, KINDS } from "../analysis/kinds.js";
import { upload } from "../api/http.js";
import { keep } from "../api/kept.js";
import { precedentsIn } from "../api/precedents.js";
import { designForm } from "../experiment/design-form.js";
import { knowledgeForm } from "../tables/knowledge-form.js";
import { question, questionIn } from "../tables/questions.js";
import { readingForm } from "../tables/reading-form.js";
import { firstValues, understood } from "../tables/understood.js";
import { activity } from "../ui/activity.js";
import { fill, folded, h } from "../ui/dom.js";
import { dropZone } from "../ui/drop-zone.js";
import { shape } from "../ui/format.js";
import { notice } from "../ui/notices.js";
import { setUsualNoun } from "../ui/words.js";
import { optionFields } from "./option-fields.js";

const MOST_TITLE_LENGTH = 200;
// A quick job is then over by the time its page opens, and no progress bar flashes by.
const WAIT_SECONDS = 0.5;

/**
 * `request` has what is known so far: the `file`, its `preview`, the `kind` of analysis, its `options` and, for an
 * example, the `truth`. `job` is the earlier analysis that is being changed, if any.
 */
export function analysisForm(request, job) {
  let { file, preview, kind } = request;
  let design, more, designRead;
  const status = h("div", { role: "status" });
  const run = activity(status);
  const reading = readingForm({ onChange: read });
  const knowledge = knowledgeForm();
  const element = h("form", { class: "stack", onsubmit });
  reading.reset(true, request.options);
  knowledge.set(request.options);

  function onsubmit(event) {
    event.preventDefault();
    submit();
  }

  function previewOf(table, signal) {
    return upload("/preview", table, { ...reading.options(), check: false }, signal);
  }

  /** Reads the file. A record needs nothing more, so a new one is analysed at once. */
  function read() {
    if (!file) return undefined;
    return run("Reading the file…", async (signal) => {
      try {
        preview = await previewOf(file, signal);
      } catch (error) {
        if (!more) fill(element, reading.element);
        return reading.helpWith(error);
      }
      if (more) return void draw(currentOptions());
      kind ??= preview.over_time ? "investigate" : preview.samples ? "screen" : undefined;
      return kind ? begin(signal) : kindQuestion();
    });
  }

  async function begin(signal) {
    setUsualNoun(KINDS[kind].noun);
    // Names such as cart|cpu show services. Genes' names only seem to.
    if (kind === "investigate") knowledge.set({ components: preview.components, ...request.options });
    draw(request.options);
    if (kind === "screen" && !request.truth) return undefined;
    element.hidden = true;
    fill(status, notice("busy", "Sending the file…"));
    return send({}, signal).finally(() => (element.hidden = false));
  }

  function kindQuestion() {
    const answer = (chosen, line) => ({ title: KINDS[chosen].name, lines: [line], onclick: () => become(chosen) });
    fill(element, firstValues(preview, "signal", "row"), reading.element);
    return question("What is this table?", "Its rows have no names or times.", [
      answer("investigate", "The rows are moments, in order."),
      answer("screen", "The rows are samples."),
    ]);
  }

  function become(chosen) {
    kind = chosen;
    request = { options: {} };
    run(null, begin);
  }

  function draw(options) {
    const { noun, rowNoun, action } = KINDS[kind];
    const other = kind === "screen" ? "investigate" : "screen";
    const samples = () => preview.samples ?? Array.from({ length: preview.input.n_samples }, (_, row) => `${row + 1}`);
    design =
      kind === "screen" && preview
        ? designForm(() => ({ file, preview, samples: samples(), reading: reading.options() }))
        : undefined;
    designRead = design?.set(options);
    more = optionFields(kind);
    more.set(options);
    knowledge.offer(preview ?? {});
    const moreOptions = folded("More options", more.element);
    moreOptions.addEventListener("toggle", () => run(null, more.listModels), { once: true });
    fill(
      element,
      preview && [understood(preview.input, noun, rowNoun), firstValues(preview, noun, rowNoun)],
      design?.element,
      job && kind === "investigate" ? knowledge.element : folded("Add what you know", knowledge.element),
      moreOptions,
      reading.element,
      h(
        "div",
        { class: "actions form-actions" },
        h("button", { class: "primary" }, job ? "Analyse again" : action),
        preview &&
          h(
            "button",
            { type: "button", class: "link", onclick: () => become(other) },
            other === "screen" ? "Treat it as an experiment" : "Treat it as a record over time",
          ),
      ),
    );
    reading.showRoles(preview ?? {});
  }

  function currentOptions() {
    return { ...reading.options(), ...knowledge.options(), ...more.options(), ...design?.options() };
  }

  /** Analyses the file with the form's options, and `changes` to them. */
  async function submit(changes = {}) {
    await run(file && "Sending the file…", (signal) => (file ? send(changes, signal) : askForFile(changes)));
    if (status.hasChildNodes()) status.scrollIntoView({ block: "nearest" });
  }

  async function send(changes, signal) {
    await designRead;
    const options = { ...currentOptions(), ...changes, title: file.name.slice(0, MOST_TITLE_LENGTH) };
    try {
      // The server warns of an empty collection, which is no news to a user who has recorded nothing yet.
      const precedents = (await precedentsIn(options.precedents, 1, signal)).length > 0 ? options.precedents : "";
      const queued = await upload(`/${kind}`, file, { ...options, precedents, wait: WAIT_SECONDS }, signal);
      keep(queued.id, { kind, file, preview, options, truth: request.truth });
      // The user may have gone to another view meanwhile. The job is in the history then.
      if (status.checkVisibility()) location.hash = addressOf(queued);
    } catch (error) {
      const asked = questionIn(error, (answer) => submit({ ...changes, ...answer }));
      if (!asked) throw error;
      return asked;
    }
  }

  async function askForFile(changes, refusal) {
    const { noun, rowNoun } = KINDS[kind];
    const onFile = (chosen) =>
      run("Reading the file…", async (signal) => {
        const found = await previewOf(chosen, signal);
        const [was, is] = [job.input, found.input].map((input) => shape(input, noun, rowNoun));
        if (was !== is)
          return askForFile(changes, `That is another table: it has ${is}, and the one analysed had ${was}.`);
        [file, preview] = [chosen, found];
        draw({ ...request.options, ...currentOptions() });
        // The sample sheet was not kept either, so an experiment waits for it.
        return kind === "investigate" ? send(changes, signal) : undefined;
      });
    const zone = dropZone({
      label: "The same file again",
      prompt: `Drop ${job.options.title ?? "the file"} again, or choose it`,
      hint: "The server does not keep the file, and this browser has no copy. Nor has it a sample sheet or a graph.",
      onFile,
    });
    return h("div", { class: "stack" }, refusal && notice("error", refusal), zone.element);
  }

  if (job) draw(request.options);
  else read();
  return { element, status, submit };
}
