// Reading a result's profile: every unit before and after filtering.

/** Beyond this many standard deviations a unit is shown as unusual. Calls have a stricter test, on the server. */
export const USUAL_SD = 3;

export const STAGES = { before: "Before filtering", after: "After filtering" };

export function isUnusual(deviation) {
  return Math.abs(deviation) > USUAL_SD;
}

/** The standard deviation of a unit's residual, in its own units. NaN if the unit is missing. */
export function noiseOf({ phi, after }, index) {
  return Math.abs(phi[index] / after[index]);
}
