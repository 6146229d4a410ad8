// On every signed-in page: sends what is waiting, says what is not saved, and guards signing out.

import { element, filled } from "./dom.js";
import { csrfToken, send, trouble, user } from "./outbox.js";
import { allRecords, dropPage, eraseEverything, leavingLosesEntries, storageEvents, unsavedIn, update } from "./storage.js";

const MOST_KEPT = 30;

// Another user's copy goes, but not their unsent entries: those wait for their next sign-in.
async function tidy() {
  const records = (await allRecords()).sort((a, b) => b.openedAt - a.openedAt);
  for (const [index, { key, path, ...record }] of records.entries()) {
    const isOwn = record.user === user;
    if (Object.values(record.waiting).some((entry) => entry.typing))
      await update(key, ({ waiting }) => Object.values(waiting).forEach((entry) => (entry.typing = false)));
    if (isOwn && (index < MOST_KEPT || unsavedIn(record))) continue;
    if (isOwn || !records.some((each) => each.user === user && each.path === path)) await dropPage(path);
    await update(key, (current) => (unsavedIn(current) ? void (current.stored = {}) : "remove"));
  }
}

async function listUnsaved() {
  const notice = document.querySelector("#unsent");
  const worthTelling = (record) => (trouble ? unsavedIn(record) : Object.keys(record.refused).length);
  const records = (await allRecords()).filter((each) => each.user === user && each.path !== location.pathname);
  const items = records
    .filter(worthTelling)
    .map((each) => element("li", {}, element("a", { href: each.path }, each.title), `: ${unsavedIn(each)}`));
  const list = notice.querySelector("ul");
  if (list.textContent !== items.map((item) => item.textContent).join("")) list.replaceChildren(...items);
  notice.hidden = !items.length;
}

function guardSigningOut() {
  const form = document.querySelector("#sign-out");
  const dialog = document.querySelector("#leaving");

  function warn(text, mayErase) {
    dialog.querySelector("p").textContent = text;
    dialog.querySelector("[value=erase]").hidden = !mayErase;
    dialog.returnValue = "";
    dialog.showModal();
  }

  async function signOut() {
    const headers = { "X-CSRFToken": csrfToken() };
    const response = await fetch(form.action, { method: "POST", headers }).catch(() => null);
    if (response?.status === 503) return warn(dialog.dataset.unavailable, false);
    if (!response?.ok) return warn(dialog.dataset.offline, false);
    await eraseEverything();
    location.replace(response.url);
  }

  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    event.stopPropagation();
    const records = await allRecords();
    const count = records.reduce((sum, each) => sum + unsavedIn(each), 0);
    if (count) warn(filled(dialog.dataset.unsent, { count }), true);
    else signOut();
  });
  dialog.addEventListener("close", () => dialog.returnValue === "erase" && signOut());
  storageEvents.addEventListener("erased", () => location.replace("/"));
}

guardSigningOut();
if (document.body.dataset.worker) navigator.serviceWorker?.register(document.body.dataset.worker).catch(() => {});
export const tidied = tidy();
tidied.then(send);
storageEvents.addEventListener("changed", listUnsaved);
storageEvents.addEventListener("recovered", send);
window.addEventListener("beforeunload", (event) => leavingLosesEntries() && event.preventDefault());
window.addEventListener("online", send);
document.addEventListener("visibilitychange", () => document.hidden || send());
