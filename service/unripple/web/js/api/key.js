// The API key: asked for when the server wants one, and kept until the tab closes.

import { h } from "../ui/dom.js";
import { notice } from "../ui/notices.js";

const STORED_AS = "unripple.key";

let openQuestion = null;

/** The header that carries the key, if there is one. */
export function authorization() {
  const key = sessionStorage.getItem(STORED_AS);
  // A header holds bytes, and the server expects UTF-8.
  return key ? { Authorization: `Bearer ${String.fromCharCode(...new TextEncoder().encode(key))}` } : {};
}

/** Resolves to whether there is a key to try in place of the `refused` header. Requests share one dialog. */
export async function askForKey(refused) {
  if (refused.Authorization !== authorization().Authorization) return true;
  openQuestion ??= showDialog("Authorization" in refused).finally(() => (openQuestion = null));
  return openQuestion;
}

function showDialog(wasWrong) {
  const input = h("input", { type: "password", required: true, autocomplete: "off" });
  const dialog = h(
    "dialog",
    { class: "card", "aria-labelledby": "key-title" },
    h(
      "form",
      { class: "stack", method: "dialog" },
      h("h2", { id: "key-title" }, "This server needs its key"),
      h(
        "p",
        { class: "muted" },
        "Whoever runs it set the key as UNRIPPLE_API_KEY. It is kept until you close this tab.",
      ),
      wasWrong && notice("error", "That key was not accepted. Check it and try again."),
      h("label", {}, "API key", input),
      h("button", { class: "primary", value: "entered" }, "Continue"),
    ),
  );
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      const entered = dialog.returnValue === "entered";
      if (entered) sessionStorage.setItem(STORED_AS, input.value.trim());
      dialog.remove();
      resolve(entered);
    });
  });
}
