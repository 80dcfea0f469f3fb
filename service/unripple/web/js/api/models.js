import { everyItem } from "./http.js";

/** Every model, newest first. */
export function allModels(signal) {
  return everyItem("/models", {}, signal);
}

export function modelTitle(model) {
  return model.name ?? model.id;
}
