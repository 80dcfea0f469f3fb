// Light or dark: as the system has it, until the user chooses the other.

import { byId } from "./dom.js";

const STORED_AS = "unripple.theme";

/** `onChange` is told whether the page is dark, now and after each change. */
export function startTheme(onChange) {
  const system = matchMedia("(prefers-color-scheme: dark)");
  const systemTheme = () => (system.matches ? "dark" : "light");
  const { dataset } = document.documentElement;

  function apply() {
    dataset.theme = localStorage.getItem(STORED_AS) ?? systemTheme();
    byId("theme").ariaPressed = dataset.theme === "dark";
    onChange?.(dataset.theme === "dark");
  }

  byId("theme").addEventListener("click", () => {
    const other = dataset.theme === "dark" ? "light" : "dark";
    if (other === systemTheme()) localStorage.removeItem(STORED_AS);
    else localStorage.setItem(STORED_AS, other);
    apply();
  });
  system.addEventListener("change", apply);
  apply();
}
