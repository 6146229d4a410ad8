// Sends the whole form on every change, and shows what comes back. Nothing is stored.

import { clearProblem, showProblem } from "./cell-problems.js";
import { behaveLikeSpreadsheet } from "./grid.js";

const PAUSE_MS = 150;

const form = document.querySelector("#calculator");
const grids = document.querySelector("#grids");
const results = document.querySelector("#results");
const hint = document.querySelector("#paste-hint");
const usualHint = hint.textContent;
let timer;
let latest = 0;

function showFieldErrors(errors) {
  form.querySelectorAll("aside .errorlist").forEach((list) => list.remove());
  form.querySelectorAll("aside [aria-invalid]").forEach((field) => (field.ariaInvalid = null));
  for (const [name, messages] of Object.entries(errors)) {
    const field = form.elements[name];
    const list = Object.assign(document.createElement("p"), { className: "errorlist" });
    list.textContent = messages.join(" ");
    field?.setAttribute("aria-invalid", "true");
    (field?.closest(".field").querySelector(".under-field") ?? form.querySelector("aside")).prepend(list);
  }
}

function show(answer) {
  grids.querySelectorAll("[aria-invalid]").forEach(clearProblem);
  if (answer.shape !== null && answer.shape !== grids.dataset.shape) {
    grids.dataset.shape = answer.shape;
    grids.firstElementChild.innerHTML = answer.grids;
  }
  for (const { role, position, column, text } of answer.problems) {
    showProblem(form.querySelectorAll(`[name="${role}:${column}"]`)[position - 1], { error: text });
  }
  showFieldErrors(answer.errors);
  results.innerHTML = answer.results;
  document.dispatchEvent(new Event("results-changed"));
}

async function calculate() {
  const number = ++latest;
  const body = new URLSearchParams(new FormData(form));
  const answer = await fetch(location.pathname, { method: "POST", body, redirect: "error" })
    .then((response) => response.json())
    .catch(() => null);
  if (number !== latest) return;
  if (answer) show(answer);
  else results.textContent = results.dataset.failed;
}

function calculateSoon() {
  hint.textContent = usualHint;
  clearTimeout(timer);
  timer = setTimeout(calculate, PAUSE_MS);
}

behaveLikeSpreadsheet(form);
form.addEventListener("input", calculateSoon);
// Pasting and Escape fire only `change`. The browser's own comes on leaving a field, too late
// to matter, and would replace the results under a click.
form.addEventListener("change", (event) => event.isTrusted || calculateSoon());
form.addEventListener("paste-refused", () => (hint.textContent = hint.dataset.tooWide));
