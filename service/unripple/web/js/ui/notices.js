import { h } from "./dom.js";

/** `kind` is "note", "busy", "warning" or "error". */
export function notice(kind, ...content) {
  return h("div", { class: `notice ${kind}`, role: kind === "error" && "alert" }, content);
}

export function warningNotices(warnings) {
  return warnings.map((warning) => notice("warning", warning));
}
