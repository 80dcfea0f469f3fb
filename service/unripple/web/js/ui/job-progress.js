import { get, post, Problem } from "../api/http.js";
import { fill, h } from "./dom.js";
import { percent } from "./format.js";

const POLL_SECONDS = 0.5;
const RETRY_MILLISECONDS = 2000;
const UNAVAILABLE = [502, 503, 504];
const QUEUED =
  "Waiting for a worker. It may be busy with another job. The first job on a new machine also waits about half a " +
  "minute while the solver is compiled. A server started with --workers 0 needs “unripple worker” beside it.";
const LOST = "The server is not answering. The job is kept, and this page will go on trying.";

export function isUnfinished({ state }) {
  return state === "queued" || state === "running";
}

/** Shows a job's progress in `container`, with a way to cancel. Resolves to the job once it has ended. */
export async function followJob(job, container, label, signal) {
  if (!isUnfinished(job)) return job;
  let cancelling = false;
  const bar = h("progress", { "aria-label": label });
  const share = h("span", { "aria-hidden": "true" });
  const remark = h("p", { class: "muted" });
  const cancel = h("button", { onclick: () => (cancel.disabled = cancelling = true) }, "Cancel");
  const say = (text) => remark.textContent === text || fill(remark, text); // Screen readers repeat each change.
  fill(container, h("div", { class: "job" }, h("p", {}, h("strong", {}, label), share), bar, cancel, remark));
  container.scrollIntoView({ block: "nearest" });

  while (isUnfinished(job)) {
    say(job.state === "queued" ? QUEUED : "");
    if (job.state === "running") {
      bar.value = job.progress;
      fill(share, percent(job.progress));
    }
    try {
      const [path, wait] = [`/jobs/${job.id}`, `?wait=${POLL_SECONDS}`];
      job = await (cancelling ? post(`${path}/cancel${wait}`) : get(path + wait, signal));
    } catch (error) {
      if (!error.details?.unreachable && !UNAVAILABLE.includes(error.details?.status)) throw error;
      say(LOST);
      await new Promise((resolve) => setTimeout(resolve, RETRY_MILLISECONDS));
    }
  }
  return job;
}

/** Like `followJob`, but a failure is thrown, and a cancelled job is null. */
export async function outcomeOf(queued, container, label) {
  const job = await followJob(queued, container, label);
  if (job.state === "failed") throw new Problem(job.error);
  return job.state === "succeeded" ? job : null;
}
