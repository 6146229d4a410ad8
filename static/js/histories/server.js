// Questions to the server, and what can go wrong with them.

import { find } from "../typed/find.js";

/**
 * @typedef {{ cause: "offline" | "signedOut" | "conflict" | "closed" | "unavailable" | "refused", words: string }} Trouble
 * @typedef {{ body: any, trouble: Trouble | null }} Answer
 */

const PATIENCE_MS = 30_000;
const WAIT_FOR_TURN = "wait=10"; // seconds: a busy server should say so before PATIENCE_MS is up
/** @type {Record<number, Trouble["cause"]>} */
const CAUSES = { 409: "conflict", 423: "closed", 503: "unavailable" };
const base = find(document, "#time-history", HTMLElement).dataset.url;
const wording = find(document, "#save-state", HTMLElement).dataset;

/** @type {(cause: Trouble["cause"], body?: any) => Answer} */
const failure = (cause, body) => ({ body, trouble: { cause, words: body?.detail ?? wording[cause] } });

/** @type {(path: string, options?: RequestInit) => Promise<Answer>} */
async function request(path, options) {
  try {
    const response = await fetch(base + path, { ...options, redirect: "manual", signal: AbortSignal.timeout(PATIENCE_MS) });
    if (response.type === "opaqueredirect" || response.status === 403) return failure("signedOut");
    const body = await response.json();
    if (response.ok) return { body, trouble: null };
    return failure(CAUSES[response.status] ?? "refused", body);
  } catch {
    return failure("offline");
  }
}

/** @type {(path: string, query?: Record<string, string>) => Promise<Answer>} */
export const ask = (path, query) => request(`${path}/?${new URLSearchParams(query)}`);

/** @param {object} change */
export function send(change) {
  const token = document.cookie.match(/(?:^|; )csrftoken=([^;]+)/)?.[1] ?? ""; // signing in again changes it
  const body = JSON.stringify({ ...change, user: Number(document.body.dataset.user) });
  const headers = { "Content-Type": "application/json", "X-CSRFToken": token, Prefer: WAIT_FOR_TURN };
  return request("change/", { method: "POST", headers, body });
}
