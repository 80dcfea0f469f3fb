/** The API's ranking methods in plain words, the default first. */
export const METHOD_NAMES = {
  combined: "Before and after filtering",
  residual: "After filtering only",
  zscore: "Before filtering only",
  phi: "After filtering, unscaled",
  direct: "Before filtering, unscaled",
};
