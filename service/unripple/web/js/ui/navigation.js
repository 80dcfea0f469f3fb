/**
 * Shows the view that the address names, as in #models or #analysis/job-1f/2. `onShow` holds, by view, what to do
 * each time it appears. It is given the rest of the address, and a signal that aborts when the user moves on.
 */
export function startNavigation(onShow) {
  const views = [...document.querySelectorAll("[data-view]")];
  let visit;

  function show() {
    const [name, ...rest] = location.hash.slice(1).split("/");
    const current = views.find((view) => view.dataset.view === name) ?? views[0];
    for (const view of views) view.hidden = view !== current;
    for (const link of document.querySelectorAll("nav a")) {
      link.ariaCurrent = link.hash === `#${current.dataset.under ?? current.dataset.view}` ? "page" : null;
    }
    document.title = "unripple";
    visit?.abort();
    visit = new AbortController();
    onShow[current.dataset.view]?.(rest, visit.signal);
    return current;
  }

  window.addEventListener("hashchange", () => {
    show().querySelector("h1").focus({ preventScroll: true });
    window.scrollTo({ top: 0, behavior: "instant" });
  });
  show();
}
