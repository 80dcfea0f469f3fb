import { fill } from "./dom.js";
import { notice } from "./notices.js";
import { inPageWords } from "./words.js";

/**
 * A function that runs `work(signal)`, and shows in `status` that it is busy, and then its failure or what it returns.
 * Each run aborts the one before, so that a slow reply never overwrites a newer one.
 */
export function activity(status) {
  let latest;
  return async (message, work) => {
    latest?.abort();
    latest = new AbortController();
    const { signal } = latest;
    fill(status, message && notice("busy", message));
    const outcome = await work(signal).catch((error) => {
      if (error.name === "AbortError") return null;
      if (!error.details && !signal.aborted) reportError(error); // A bug, and not a refusal.
      return notice("error", inPageWords(error.message));
    });
    if (!signal.aborted) fill(status, outcome);
  };
}
