// Keeps results, findings and the points' verdicts in step with what the server has stored.

import { ask } from "./outbox.js";

const RETRY_MS = 3000;

const form = document.querySelector("#sheet");
let shown = null;
let wanted = null;
let asking = false;

export function markCurrentTab(sheet) {
  for (const tab of document.querySelectorAll("#tabs a")) {
    tab.ariaCurrent = new URL(tab.href).searchParams.get("sheet") === sheet ? "page" : null;
  }
  const tab = document.querySelector("#tabs [aria-current]");
  tab?.parentElement.scrollTo({ left: tab.offsetLeft - tab.parentElement.offsetLeft - 40 });
}

function show(parts, sheet) {
  const focusedTab = document.activeElement.closest("#tabs a");
  for (const [id, html] of Object.entries(parts)) document.getElementById(id).innerHTML = html;
  markCurrentTab(sheet);
  if (focusedTab) document.querySelector(`#tabs a[href="${focusedTab.getAttribute("href")}"]`)?.focus();
  document.dispatchEvent(new Event("results-changed"));
}

async function catchUp() {
  asking = true;
  while (shown?.sheet !== wanted.sheet || shown.revision !== wanted.revision) {
    const asked = wanted;
    const response = await ask(`${form.dataset.resultsUrl}?sheet=${asked.sheet}`);
    const parts = await response?.json().catch(() => null);
    document.body.classList.toggle("out-of-reach", !parts);
    if (!parts) await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    else if (asked.sheet === wanted.sheet) show(parts, (shown = asked).sheet);
  }
  asking = false;
}

export function resultsAreOf(sheet, revision) {
  shown = { sheet, revision };
}

export function wantResults(sheet, revision) {
  if (shown && shown.sheet !== sheet) {
    document.querySelector("#results").replaceChildren(); // never one point's under another's name
    shown = null;
  }
  wanted = { sheet, revision };
  if (!asking) catchUp();
}
