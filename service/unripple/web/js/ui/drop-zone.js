import { fill, h } from "./dom.js";

// A file that misses its zone would replace the page.
for (const type of ["dragover", "drop"]) {
  window.addEventListener(type, (event) => event.dataTransfer.types.includes("Files") && event.preventDefault());
}

/**
 * A place to drop a file on, which is also a file input for the mouse and the keyboard. `onFile` is given each file
 * that came. With `onRemove`, the chosen file can be taken away again.
 */
export function dropZone({ label, prompt, hint, multiple, onFile, onRemove }) {
  const text = h("span");
  const input = h("input", { type: "file", class: "unseen", "aria-label": label, multiple });
  const zone = h("label", { class: "drop-zone" }, input, text);
  const remove = h("button", { type: "button", "aria-label": `Remove: ${label}`, onclick: () => onRemove() }, "Remove");

  const element = h("div", { class: "file-place" }, zone);

  /** Names `file` as the chosen one or, with none, shows the prompt. */
  function show(file) {
    zone.classList.toggle("filled", Boolean(file));
    if (file && onRemove) element.append(remove);
    else remove.remove();
    fill(text, h("strong", {}, file?.name ?? prompt), h("small", {}, file ? "Drop or choose another file" : hint));
  }

  async function take([...files]) {
    input.value = ""; // Otherwise the same file, once mended, could not be chosen again.
    if (files.length > 0) onFile(...(await Promise.all(files.slice(0, multiple ? undefined : 1).map(copyOf))));
  }

  input.addEventListener("change", () => take(input.files));
  for (const type of ["dragover", "dragleave", "drop"]) {
    zone.addEventListener(type, () => zone.classList.toggle("hovered", type === "dragover"));
  }
  zone.addEventListener("drop", (event) => take(event.dataTransfer.files));
  show();
  return { element, show };
}

/** A chosen file is only a path, and could not be sent again once it had been edited, moved or deleted. */
async function copyOf(file) {
  try {
    return new File([await file.arrayBuffer()], file.name);
  } catch {
    return file; // Such as a folder. Sending it fails, with a message.
  }
}
