// The copy of a measurement's page that opens with no connection.

import { dropPage, keepPage, storageFails } from "./storage.js";

export const isCopy = "copy" in document.documentElement.dataset;

// With nothing in it that later entries would make untrue.
function copyOfPage() {
  const page = document.documentElement.cloneNode(true);
  page.dataset.copy = "";
  page.querySelector("body").classList.add("out-of-reach");
  page.querySelector("#copy-notice").hidden = false;
  page.querySelectorAll(".message, #results > *, #findings > *, #notices > *, #tabs .badge").forEach((each) => each.remove());
  return `<!doctype html>${page.outerHTML}`;
}

const html = isCopy ? null : copyOfPage(); // before any script has filled the grids

export async function keepCopy({ path, locked }) {
  if (locked) return dropPage(path);
  if ((html && !(await keepPage(path, html))) || !navigator.serviceWorker) return;
  await navigator.serviceWorker.ready;
  document.querySelector("#kept-offline").hidden = storageFails;
  navigator.storage?.persist?.(); // or a phone that is short of space may clear unsent entries
}
