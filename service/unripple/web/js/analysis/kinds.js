/** The two kinds of analysis, by the name of their route and of their jobs. */
export const KINDS = {
  investigate: {
    name: "Record over time",
    noun: "signal",
    rowNoun: "row",
    action: "Find the incidents",
    working: "Looking for incidents",
    collection: "incidents",
  },
  screen: {
    name: "Experiment",
    noun: "gene",
    rowNoun: "sample",
    action: "Find the targets",
    working: "Comparing each condition",
    collection: "experiments",
  },
};

export function titleOf(job) {
  return job.options.title ?? job.name ?? KINDS[job.kind]?.name ?? "Model";
}

/** With `index`, the address opens on that incident or condition. */
export function addressOf(job, index) {
  return `#analysis/${job.id}${index === undefined ? "" : `/${index + 1}`}`;
}
