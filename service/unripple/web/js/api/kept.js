// The server keeps an analysis but not its file. The browser keeps that, so that it can be sent again with new options.
// Storage may be full or switched off. Then nothing is kept, and the page asks for the file when it needs it.

import { sort } from "../../vendor/d3/d3.min.js";

// Tables can be large. Analyses of one file share one copy of it.
const MOST_FILES = 8;

const keyOfFile = new WeakMap();
// Storing a large file takes seconds, and meanwhile its analysis is already on screen.
let latest = {};
let database;

/** Keeps a `request`, which has a `file` and anything else, under the id of its job. */
export function keep(id, request) {
  latest = { id, request };
  const { file, ...rest } = request;
  if (!keyOfFile.has(file)) keyOfFile.set(file, `${Date.now()} ${Math.random()}`);
  const fileKey = keyOfFile.get(file);
  return inStores("readwrite", async (requests, files) => {
    requests.put({ ...rest, id, fileKey, keptAt: Date.now() });
    if ((await resultOf(files.count(fileKey))) === 0) files.put(file, fileKey);
    await tidy(requests, files);
  });
}

/** The request that was kept under this id, if it still is. */
export async function kept(id) {
  if (latest.id === id) return latest.request;
  return inStores("readonly", async (requests, files) => {
    const request = await resultOf(requests.get(id));
    if (!request) return undefined;
    const file = await resultOf(files.get(request.fileKey));
    keyOfFile.set(file, request.fileKey);
    return { ...request, file };
  });
}

export function forget(id) {
  if (latest.id === id) latest = {};
  return inStores("readwrite", async (requests, files) => {
    requests.delete(id);
    await tidy(requests, files);
  });
}

/** Leaves only the files that were last used, and their requests. */
async function tidy(requests, files) {
  const newestFirst = sort(await resultOf(requests.getAll()), ({ keptAt }) => -keptAt);
  const wanted = [...new Set(newestFirst.map(({ fileKey }) => fileKey))].slice(0, MOST_FILES);
  for (const { id, fileKey } of newestFirst) if (!wanted.includes(fileKey)) requests.delete(id);
  for (const fileKey of await resultOf(files.getAllKeys())) if (!wanted.includes(fileKey)) files.delete(fileKey);
}

async function inStores(mode, work) {
  try {
    database ??= open();
    const transaction = (await database).transaction(["requests", "files"], mode);
    return await work(transaction.objectStore("requests"), transaction.objectStore("files"));
  } catch (error) {
    if (!(error instanceof DOMException)) throw error;
  }
}

function open() {
  const opening = indexedDB.open("unripple", 1);
  opening.onupgradeneeded = () => {
    opening.result.createObjectStore("requests", { keyPath: "id" });
    opening.result.createObjectStore("files");
  };
  return resultOf(opening);
}

function resultOf(request) {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}
