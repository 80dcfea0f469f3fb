import { get } from "./http.js";

/** The newest precedents of a collection. */
export async function precedentsIn(collection, limit, signal) {
  return collection ? (await get(`/precedents?${new URLSearchParams({ collection, limit })}`, signal)).items : [];
}
