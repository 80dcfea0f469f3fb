import { folded, h } from "./dom.js";
import { counted } from "./format.js";
import { inPageWords } from "./words.js";

const FOLDED_FROM = 260;
const MOST_OPEN = 2;

/** `kind` is "note", "busy", "warning" or "error". */
export function notice(kind, ...content) {
  return h("div", { class: `notice ${kind}`, role: kind === "error" && "alert" }, content);
}

/** Many warnings would push the answer off the screen, so all but the first are a click away. */
export function warningNotices(warnings, noun) {
  const notices = warnings.map((warning) => notice("warning", brief(inPageWords(warning, noun))));
  if (notices.length <= MOST_OPEN + 1) return notices;
  const others = notices.splice(MOST_OPEN);
  return [notices, folded(counted(others.length, "more warning"), others)];
}

/** A warning that lists long names would fill the screen, so all after its colon is a click away. */
function brief(warning) {
  const colon = warning.indexOf(": ");
  if (warning.length < FOLDED_FROM || colon === -1) return warning;
  return folded(warning.slice(0, colon), warning.slice(colon + 2));
}
