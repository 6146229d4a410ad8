// The editor of a form: adds, moves and removes its items.

import { find } from "../typed/find.js";
import { makeMovable, shift } from "./moving.js";
import { liveSample } from "./sample.js";
import { saveWhileSignedIn } from "./saving.js";

const REPEATABLE = "text";

const form = find(document, "#editor", HTMLFormElement);
const list = find(form, "#items", HTMLOListElement);
const toolbar = find(form, "#toolbar", HTMLElement);
const said = find(toolbar, "#said", HTMLElement);
const kindToAdd = find(toolbar, "#kind-to-add", HTMLSelectElement);
const addButton = find(toolbar, "#add", HTMLButtonElement);
const spareRows = find(document, "#spare-rows", HTMLTemplateElement).content;
const everyKind = [...kindToAdd.options];
const refreshSample = liveSample(form, list);

let isUnsaved = "unsaved" in form.dataset;
/** @type {HTMLTextAreaElement | null} */
let lastText = null;

/** @param {string} kind */
const isInTheForm = (kind) => kind !== REPEATABLE && list.querySelector(`[data-kind="${kind}"]`) !== null;

function showState() {
  const chosen = kindToAdd.value;
  kindToAdd.replaceChildren(...everyKind.filter(({ value }) => !isInTheForm(value)));
  kindToAdd.value = isInTheForm(chosen) ? REPEATABLE : chosen;
  addButton.disabled = list.children.length >= Number(form.dataset.mostItems);
  for (const row of list.children) {
    /** @type {NodeListOf<HTMLInputElement>} */
    const fields = row.querySelectorAll("[lang]");
    const own = [...fields].filter(({ value }) => value.trim());
    const words = (own.find(({ lang }) => lang === document.documentElement.lang) ?? own[0])?.value ?? "";
    const title = find(row, "[data-title]", HTMLElement).textContent;
    find(row, "[data-own-words]", HTMLElement).textContent = words === title ? "" : words;
  }
}

function changed() {
  isUnsaved = true;
  showState();
  refreshSample();
}

/**
 * @param {"moved" | "added" | "removed"} what
 * @param {HTMLElement} row
 */
function announce(what, row) {
  /** @type {Record<string, unknown>} */
  const facts = {
    item: find(row, "[data-title]", HTMLElement).textContent,
    place: [...list.children].indexOf(row) + 1,
    count: list.children.length,
  };
  said.textContent = (said.dataset[what] ?? "").replace(/\{(\w+)\}/g, (_, name) => String(facts[name]));
  changed();
}

/** @param {HTMLElement} row */
function showAdded(row) {
  row.scrollIntoView({ block: "nearest" });
  find(row, "summary", HTMLElement).focus();
  announce("added", row);
}

// After the row that is open; else before the signatures and whatever follows them.
function add() {
  const spare = find(spareRows, `[data-kind="${kindToAdd.value}"]`, HTMLLIElement);
  const row = document.importNode(spare, true);
  const open = list.querySelector(":scope > :has([open])");
  if (open) open.after(row);
  else list.insertBefore(row, list.querySelector(":scope > [data-closes]"));
  open?.querySelector("details")?.removeAttribute("open");
  find(row, "details", HTMLDetailsElement).open = true;
  showAdded(row);
}

/** @param {HTMLElement} row */
function remove(row) {
  const next = row.nextElementSibling;
  (next ?? row.previousElementSibling)?.querySelector("summary")?.focus({ preventScroll: true });
  row.remove();
  announce("removed", row);
  const undo = Object.assign(document.createElement("button"), { type: "button", className: "button" });
  undo.textContent = said.dataset.undo ?? "";
  undo.addEventListener("click", () => {
    list.insertBefore(row, next);
    showAdded(row);
  });
  said.append(undo);
}

/**
 * Puts a placeholder where the caret last was in this row's texts.
 * @param {HTMLElement} row
 * @param {HTMLElement} button
 */
function insert(row, button) {
  const text = lastText && row.contains(lastText) ? lastText : find(row, "textarea", HTMLTextAreaElement);
  text.setRangeText(`{${button.dataset[text.lang]}}`, text.selectionStart, text.selectionEnd, "end");
  text.focus();
  changed();
}

list.addEventListener("click", (event) => {
  const button = event.target instanceof Element ? event.target.closest("button") : null;
  const row = button?.closest("li");
  if (!button || !row) return;
  // The second click of a double click would land on the row that has taken its place.
  if ("remove" in button.dataset && event.detail < 2) remove(row);
  if ("insert" in button.dataset) insert(row, button);
  if ("move" in button.dataset) {
    const top = button.getBoundingClientRect().top;
    if (shift(row, Number(button.dataset.move))) announce("moved", row);
    scrollBy(0, button.getBoundingClientRect().top - top); // it stays under the finger
  }
});
list.addEventListener(
  "toggle",
  ({ target }) => {
    if (target instanceof HTMLDetailsElement && target.open) target.parentElement?.scrollIntoView({ block: "nearest" });
  },
  { capture: true },
);
list.addEventListener("focusin", ({ target }) => {
  if (target instanceof HTMLTextAreaElement) lastText = target;
});
// A text's label would not be printed while the text is set to have none.
list.addEventListener("input", ({ target }) => {
  if (!(target instanceof HTMLInputElement) || !target.value) return;
  const look = target.closest("li")?.querySelector("select[name='item.look']");
  if (look instanceof HTMLSelectElement) look.value = look.value.replace("bare", "line");
});
addButton.addEventListener("click", ({ detail }) => detail < 2 && add());
form.addEventListener("input", ({ target }) => {
  if (target instanceof Element && target.closest("#sample")) refreshSample();
  else if (target !== kindToAdd) changed();
});
saveWhileSignedIn(form, () => {
  isUnsaved = false;
});
addEventListener("beforeunload", (event) => isUnsaved && event.preventDefault());

makeMovable(list, () => toolbar.getBoundingClientRect().top, (row) => announce("moved", row));
showState();
// After a refusal, the first row with a problem is open.
if (!form.querySelector("[aria-invalid]")) list.querySelector("[open]")?.querySelector("summary")?.focus();
