// Training and detecting separately.

import { forget, keep, kept } from "../api/kept.js";
import { byId } from "../ui/dom.js";
import { setUsualNoun, usualNoun } from "../ui/words.js";
import { detectionStep } from "./detection-step.js";
import { modelChoice } from "./model-choice.js";
import { trainingStep } from "./training-step.js";

// The server stores no detection, so the browser keeps what was last asked, and asks it again after a reload.
const KEPT_AS = "detection";

export function stepsView() {
  let isFirstVisit = true;
  const detection = detectionStep({
    onJudged: (file, options) => keep(KEPT_AS, { file, options }),
    onRemoved: () => forget(KEPT_AS),
  });
  const choice = modelChoice(detection.useModel);
  const training = trainingStep(choice.refresh);

  byId("noun").addEventListener("change", ({ target }) => {
    setUsualNoun(target.value);
    for (const part of [training, choice, detection]) part.refresh();
  });

  async function show() {
    byId("noun").value = usualNoun();
    const earlier = isFirstVisit ? await kept(KEPT_AS) : undefined;
    isFirstVisit = false;
    if (earlier) detection.useFile(earlier.file, earlier.options);
    choice.refresh(earlier?.options.model);
  }

  function useModel(id) {
    isFirstVisit = false;
    choice.choose(id);
  }

  return { show, useModel };
}
