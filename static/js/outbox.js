// Entries wait on the device until the server has answered for them.
//
// A batch is fixed, with a random id, before it is first sent, and goes unchanged until it is
// answered. The server applies an id once, so a lost answer or a second tab does no harm.

import { allRecords, storageEvents, update } from "./storage.js";

const RETRY_MS = 3000;
const PATIENCE_MS = 30_000;
const WAIT_FOR_TURN = "wait=10"; // seconds: a busy server should say so before PATIENCE_MS is up
const MOST_CELLS_AT_ONCE = 500;

export const user = Number(document.body.dataset.user);
export let trouble = null; // "offline", "signedOut", "busy" or "noSpace", after the last attempt
let sending = null;
let isAskedAgain = false; // while sending, perhaps after the records were last read
let retry;

export const entryFor = (record, cell) => record.waiting[cell] ?? record.batch?.cells[cell] ?? record.refused[cell];
export const textIn = (record, cell) => entryFor(record, cell)?.text ?? record.stored[cell] ?? "";

// While `typing`, the text is kept but not yet sent.
export function enter(record, cell, { text, label, typing, typedAt }) {
  const earlier = entryFor(record, cell);
  const was = earlier?.conflict ? earlier.stored : (earlier?.was ?? record.stored[cell] ?? "");
  if (earlier?.conflict) record.stored[cell] = earlier.stored;
  delete record.refused[cell];
  if (text === was && !record.batch?.cells[cell]) delete record.waiting[cell];
  else record.waiting[cell] = { text, label, was, typing, ...(typedAt && { typedAt }) };
}

export function discard(record, cell) {
  record.stored[cell] = record.refused[cell]?.stored ?? record.stored[cell];
  delete record.refused[cell];
}

const readyIn = (record) => Object.entries(record.waiting).filter(([, entry]) => !entry.typing);

function fixBatch(record) {
  const ready = readyIn(record).slice(0, MOST_CELLS_AT_ONCE);
  if (record.batch || !ready.length) return;
  const bytes = crypto.getRandomValues(new Uint8Array(16));
  const id = Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
  record.batch = { id, cells: Object.fromEntries(ready) };
  for (const [cell] of ready) delete record.waiting[cell];
}

function settle(record, batch, answer) {
  if (record.batch?.id !== batch.id) return;
  Object.entries(batch.cells).forEach(([cell, entry], index) => {
    const outcome = answer.cells?.[index] ?? answer;
    const later = record.waiting[cell];
    if (!outcome.error) {
      record.stored[cell] = outcome.stored;
      (record.savedAt ??= {})[cell] = Date.now();
      if (later) later.was = entry.text;
    } else if (!later) record.refused[cell] = { ...entry, ...outcome };
  });
  record.batch = null;
  record.revision += 1;
}

// Signing in again changes the token, and the cookie has the new one.
export const csrfToken = () => document.cookie.match(/(?:^|; )csrftoken=([^;]+)/)?.[1];

function troubleWith(response, answer) {
  if (response?.type === "opaqueredirect" || response?.status === 403) return "signedOut";
  return { busy: "busy", no_space: "noSpace" }[answer?.cause] ?? "offline";
}

// Not `AbortSignal.timeout`: a browser that is too old for the pages should still send what waits.
export function ask(url, options = {}) {
  const patience = new AbortController();
  setTimeout(() => patience.abort(), PATIENCE_MS);
  return fetch(url, { redirect: "manual", signal: patience.signal, ...options }).catch(() => null);
}

// Gives the trouble, if there was any.
async function sendBatch(key) {
  const { url, batch } = (await update(key, fixBatch)) ?? {};
  if (!batch) return null;
  const cells = Object.entries(batch.cells).map(([cell, { label, text, was, typedAt }]) => {
    const [sheet, role, position, column] = cell.split("/");
    const waited = typedAt && { waited: (Date.now() - typedAt) / 1000 }; // tells the day of a bare time
    return { sheet, role, position: Number(position), column, label, text, was, ...waited };
  });
  const response = await ask(url, {
    method: "POST",
    headers: { "Content-Type": "application/json", "X-CSRFToken": csrfToken(), Prefer: WAIT_FOR_TURN },
    body: JSON.stringify({ id: batch.id, user, cells }),
  });
  const answer = await response?.json().catch(() => null);
  if (!answer?.cells && response?.status !== 400) return troubleWith(response, answer);
  await update(key, (record) => settle(record, batch, answer ?? { error: response.statusText || "400" }));
  return null;
}

async function sendUntilDone() {
  const stuck = new Map(); // one measurement's trouble does not hold up another's entries
  for (;;) {
    isAskedAgain = false;
    const records = (await allRecords()).filter((each) => each.user === user && !stuck.has(each.key));
    const next = records.find((each) => each.batch || readyIn(each).length);
    if (!next) return [...stuck.values()][0] ?? null;
    const problem = await sendBatch(next.key);
    if (problem) stuck.set(next.key, problem);
  }
}

export function send() {
  clearTimeout(retry);
  isAskedAgain = true;
  return (sending ??= sendUntilDone()
    .catch(() => "offline")
    .then((problem) => {
      [trouble, sending] = [problem, null];
      if (trouble) retry = setTimeout(send, RETRY_MS);
      storageEvents.dispatchEvent(new Event("changed"));
      if (isAskedAgain && !trouble) return send();
    }));
}
