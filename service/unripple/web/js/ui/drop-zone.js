import { fill, h } from "./dom.js";

// A file that misses its zone would replace the page.
for (const type of ["dragover", "drop"]) {
  window.addEventListener(type, (event) => event.dataTransfer.types.includes("Files") && event.preventDefault());
}

/** A place to drop a file on, which is also a file input for the mouse and the keyboard. */
export function dropZone({ label, prompt, hint, onFile }) {
  const text = h("span");
  const input = h("input", { type: "file", class: "unseen", "aria-label": label });
  const element = h("label", { class: "drop-zone" }, input, text);

  /** Names `file` as the chosen one or, with none, shows the prompt. */
  function show(file) {
    element.classList.toggle("filled", Boolean(file));
    fill(text, h("strong", {}, file?.name ?? prompt), h("small", {}, file ? "Drop or choose another file" : hint));
  }

  function take([file]) {
    if (file) onFile(file);
    input.value = ""; // Otherwise the same file, once mended, could not be chosen again.
  }

  input.addEventListener("change", () => take(input.files));
  for (const type of ["dragover", "dragleave", "drop"]) {
    element.addEventListener(type, () => element.classList.toggle("hovered", type === "dragover"));
  }
  element.addEventListener("drop", (event) => take(event.dataTransfer.files));
  show();
  return { element, show };
}
