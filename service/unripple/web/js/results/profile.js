// Reading a result's profile: the change of every gene or signal, and the part that its neighbours do not explain.

/** Beyond this many standard deviations a change is shown as unusual. A hit has a stricter test, on the server. */
export const USUAL_SD = 3;

export const STAGES = { before: "Change", after: "Unexplained change" };

export function isUnusual(deviation) {
  return Math.abs(deviation) > USUAL_SD;
}

/** The standard deviation of a unit's residual, in its own units. NaN if the unit is missing. */
export function noiseOf({ phi, after }, index) {
  return Math.abs(phi[index] / after[index]);
}
