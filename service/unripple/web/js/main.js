// Joins the parts of the page.

import { detectionStep } from "./analyse/detection-step.js";
import { offerExample } from "./analyse/example.js";
import { modelChoice } from "./analyse/model-choice.js";
import { trainingStep } from "./analyse/training-step.js";
import { modelsView } from "./models/models-view.js";
import { studyView } from "./study/study-view.js";
import { startNavigation } from "./ui/navigation.js";

const detection = detectionStep();
const choice = modelChoice(detection.useModel);
const training = trainingStep(choice.refresh);
const models = modelsView(choice.choose);
offerExample(training, detection, choice);
studyView();
startNavigation({ analyse: choice.refresh, models: models.refresh });
