/** Shows the view that the address names. `onShow` holds, by view, what to do each time it appears. */
export function startNavigation(onShow) {
  const views = [...document.querySelectorAll("[data-view]")];

  function show() {
    const current = views.find((view) => `#${view.dataset.view}` === location.hash) ?? views[0];
    for (const view of views) view.hidden = view !== current;
    for (const link of document.querySelectorAll("nav a")) {
      link.ariaCurrent = link.hash === `#${current.dataset.view}` ? "page" : null;
    }
    onShow[current.dataset.view]?.();
    return current;
  }

  window.addEventListener("hashchange", () => show().querySelector("h1").focus());
  show();
}
