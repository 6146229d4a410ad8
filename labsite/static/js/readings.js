// Saves the grid's cells one request at a time, and shows the results that come back.

import { clearProblem, hasProblems, showProblem } from "./cell-problems.js";
import { behaveLikeSpreadsheet, placeOf, setText, textOf } from "./grid.js";

const RETRY_MS = 3000;
const MOST_CELLS_AT_ONCE = 1000;

const form = document.querySelector("#sheet");
const state = document.querySelector("#save-state");
const waiting = new Set();
let sending = null;

function say(text, trouble = false) {
  state.textContent = text;
  state.classList.toggle("trouble", trouble);
}

// Signing in again changes the token, and the cookie has the new one.
const csrfToken = () =>
  document.cookie.match(/(?:^|; )csrftoken=([^;]+)/)?.[1] ?? form.elements.csrfmiddlewaretoken.value;

function post(edits) {
  return fetch(form.dataset.url, {
    method: "POST",
    redirect: "manual",
    headers: { "Content-Type": "application/json", "X-CSRFToken": csrfToken() },
    body: JSON.stringify({ sheet: form.dataset.sheet, cells: edits }),
  }).catch(() => null);
}

function settle(cell, edit, outcome) {
  const editedSince = textOf(cell) !== edit.text;
  if (!outcome.error) cell.dataset.stored = outcome.stored;
  if (editedSince) return;
  cell.classList.remove("unsaved");
  if (outcome.error) showProblem(cell, outcome);
  else if (outcome.stored !== edit.text) setText(cell, outcome.stored);
}

function showResults(parts) {
  for (const [id, html] of Object.entries(parts)) document.getElementById(id).innerHTML = html;
  document.dispatchEvent(new Event("results-changed"));
}

async function sendWaiting() {
  while (waiting.size) {
    const cells = [...waiting].slice(0, MOST_CELLS_AT_ONCE);
    const edits = cells.map((cell) => ({ ...placeOf(cell), text: textOf(cell), was: cell.dataset.stored }));
    cells.forEach((cell) => waiting.delete(cell));
    const response = await post(edits);
    const answer = await response?.json().catch(() => null);
    if (!answer) {
      const signedOut = response?.type === "opaqueredirect" || response?.status === 403;
      say(signedOut ? state.dataset.signedOut : state.dataset.offline, true);
      cells.forEach((cell) => waiting.add(cell));
      await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
      continue;
    }
    cells.forEach((cell, index) => settle(cell, edits[index], answer.cells?.[index] ?? answer));
    if (answer.parts) showResults(answer.parts);
  }
  say(hasProblems() ? state.dataset.refused : state.dataset.saved, hasProblems());
  sending = null;
}

function onChange({ target: cell }) {
  clearProblem(cell);
  cell.classList.add("unsaved");
  waiting.add(cell);
  if (sending) return;
  say(state.dataset.saving);
  sending = Promise.resolve().then(sendWaiting); // lets the rest of a pasted block join in
}

// Pressing a link is what leaves the last cell, and its answer may replace the link before the
// click lands. So the address is taken at the press, and followed once the cell is saved.
function followLinksAfterSaving() {
  let pressed = null;
  document.addEventListener("pointerdown", ({ target }) => (pressed = target.closest("a[href]")));
  document.addEventListener("pointerup", ({ target }) => {
    if (pressed && !pressed.isConnected && target.closest("a")?.href === pressed.href) location.assign(pressed.href);
  });
  document.addEventListener("click", (event) => {
    const link = event.target.closest("a[href]");
    if (!link || !sending || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    sending.then(() => hasProblems() || location.assign(link.href));
  });
}

if (state) {
  behaveLikeSpreadsheet(form);
  followLinksAfterSaving();
  form.addEventListener("change", onChange);
  form.addEventListener("paste-refused", () => say(state.dataset.tooWide, true));
  document.addEventListener("visibilitychange", () => document.hidden && document.activeElement.blur());
  window.addEventListener("beforeunload", (event) => {
    document.activeElement.blur();
    if (sending || hasProblems()) event.preventDefault();
  });
}
