// Runs the simulation study once for each number of training samples.

import { sort } from "../../vendor/d3/d3.min.js";
import { post } from "../api/http.js";
import { activity } from "../ui/activity.js";
import { byId, fill } from "../ui/dom.js";
import { valuesIn } from "../ui/fields.js";
import { outcomeOf } from "../ui/job-progress.js";
import { notice } from "../ui/notices.js";
import { studyReport } from "./study-report.js";

const STRENGTHS = [1, 2, 3, 4, 5, 6, 7, 8, 10, 12];
// One seed gives every n the same networks, so that the curves differ by n alone.
const SEED = 1;

export function studyView() {
  const [form, status, results] = ["form", "status", "results"].map((part) => byId(`study-${part}`));
  const run = activity(status);

  async function study() {
    const { sizes, ...system } = valuesIn(form);
    const finished = [];
    for (const n of sort(new Set(sizes.match(/\d+/g).map(Number)))) {
      const queued = await post("/evaluate", { ...system, n, snr: STRENGTHS, seed: SEED });
      const job = await outcomeOf(queued, status, `Simulating with ${n} samples`);
      if (!job) return notice("note", "The study was cancelled.");
      finished.push({ n, ...job.result });
      fill(results, studyReport(finished));
    }
  }

  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    form.inert = true;
    await run("Starting the study…", study);
    form.inert = false;
  });
}
