import { h } from "./dom.js";

const FOLDED_FROM = 260;

/** `kind` is "note", "busy", "warning" or "error". */
export function notice(kind, ...content) {
  return h("div", { class: `notice ${kind}`, role: kind === "error" && "alert" }, content);
}

export function warningNotices(warnings) {
  return warnings.map((warning) => notice("warning", folded(warning)));
}

/** A warning that lists long names would fill the screen, so all after its colon is a click away. */
function folded(warning) {
  const colon = warning.indexOf(": ");
  if (warning.length < FOLDED_FROM || colon === -1) return warning;
  return h("details", {}, h("summary", {}, warning.slice(0, colon)), h("p", {}, warning.slice(colon + 2)));
}
