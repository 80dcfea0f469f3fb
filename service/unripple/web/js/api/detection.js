import { formWith, request, upload } from "./http.js";

const TOO_LARGE = 413;

/**
 * The reply of /detect, with a `profile` in each result: every unit `before` and `after` filtering, in standard
 * deviations, and `phi`. If those are too many values for one reply, `noProfiles` says so and the ranking stands alone.
 */
export async function detect(file, options, signal) {
  // The default score blends before and after, so the pure effect of the filter takes a request of its own.
  const everyUnit = { ...options, method: "residual", top_k: 1, include_scores: true };
  const detection = await upload("/detect", file, { ...options, include_phi: false }, signal);
  try {
    const { results } = await upload("/detect", file, everyUnit, signal);
    results.forEach(({ z_scores, scores, phi }, index) => {
      detection.results[index].profile = { before: z_scores, after: scores, phi };
    });
  } catch (error) {
    if (error.details?.status !== TOO_LARGE) throw error;
    detection.noProfiles = true;
  }
  return detection;
}

export async function rankingAsCsv(file, options) {
  const init = { method: "POST", body: formWith(file, options), headers: { Accept: "text/csv" } };
  return (await request("/detect", init)).blob();
}
