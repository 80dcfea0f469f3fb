import { get } from "./http.js";

/** Every model, newest first. */
export async function allModels(signal) {
  const models = [];
  for (let query = ""; query !== null;) {
    const page = await get(`/models${query}`, signal);
    models.push(...page.items);
    query = page.next && `?cursor=${page.next}`;
  }
  return models;
}

export function modelTitle(model) {
  return model.name ?? model.id;
}
