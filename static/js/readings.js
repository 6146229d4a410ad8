// The page on which readings are typed. It shows the device's record, and types into that record.

import { isCopy, keepCopy } from "./page-copy.js";
import { lastRows, showMissing } from "./checklist.js";
import { tidied } from "./device.js";
import { filled } from "./dom.js";
import { addRow, behaveLikeSpreadsheet, nameOf, placeOf, setText, textOf } from "./grid.js";
import { markCurrentTab, resultsAreOf, wantResults } from "./live-results.js";
import { enter, entryFor, send, textIn, trouble, user } from "./outbox.js";
import { showRefusals } from "./refusals.js";
import { recordOf, storageEvents, unsentIn, update } from "./storage.js";

const LONGEST_WAIT_TO_LEAVE_MS = 3000;

const page = JSON.parse(document.querySelector("#entry").textContent);
const form = document.querySelector("#sheet");
const grids = form.querySelector("#grids");
const site = form.querySelector("#site");
const state = form.querySelector("#save-state");
const layouts = document.querySelectorAll("template.layout");
const sheets = page.sheets.map((sheet) => ({ ...sheet, blocks: [...layouts[sheet.layout].content.children] }));
const siteSheet = site ? [{ key: site.dataset.sheet, title: site.querySelector("h2").textContent, blocks: [...site.children] }] : [];
const key = `${user}:${page.path}`;

const unwritten = new Map(); // typed, and on its way into the record
let writing = Promise.resolve();
let record, sheet, complaint;

function cellKey(cell) {
  const { role, position, column } = placeOf(cell);
  return [cell.closest("[data-sheet]").dataset.sheet, role, position, column].join("/");
}

function showState() {
  const count = unsentIn(record) + unwritten.size;
  const isStuck = Boolean(count && trouble);
  const hasRefusals = Object.keys(record.refused).length > 0;
  const name = complaint ?? (isStuck ? trouble : count ? "saving" : hasRefusals ? "refused" : "saved");
  const text = filled(state.dataset[name], { count });
  if (state.textContent !== text) state.textContent = text;
  state.classList.toggle("trouble", !["saving", "saved"].includes(name));
  form.querySelector("#sign-in-again").hidden = name !== "signedOut";
  document.body.classList.toggle("unsent", isStuck);
}

function showCells() {
  const last = lastRows(record);
  for (const block of grids.children) {
    const rows = last[`${sheet.key}/${block.dataset.role}`];
    while (block.querySelector("tbody").rows.length < rows && addRow(block));
  }
  for (const cell of form.querySelectorAll("[data-column]")) {
    const name = cellKey(cell);
    const text = unwritten.get(name)?.text ?? textIn(record, name);
    if (textOf(cell) !== text) setText(cell, text);
    cell.dataset.stored = record.stored[name] ?? "";
    cell.ariaInvalid = record.refused[name] ? "true" : null;
    cell.classList.toggle("unsaved", Boolean(entryFor(record, name)));
  }
}

function show() {
  showCells();
  showState();
  showRefusals(record.refused, page.locked, (change) => update(key, change).then(send));
  showMissing(record, [...sheets, ...siteSheet], goTo);
  wantResults(sheet.key, record.revision);
}

function turnTo(sheetKey) {
  sheet = sheets.find((each) => each.key === sheetKey) ?? sheets[0];
  form.dataset.sheet = sheet.key;
  grids.replaceChildren(...sheet.blocks.map((block) => block.cloneNode(true)));
  for (const turn of form.querySelectorAll("[data-turn]")) turn.disabled = !neighbour(turn);
  markCurrentTab(sheet.key);
  show();
}

const neighbour = (turn) => sheets[sheets.indexOf(sheet) + Number(turn.dataset.turn)];

function open(sheetKey) {
  form.querySelector("input:focus")?.blur();
  turnTo(sheetKey);
  history.replaceState(null, "", `?sheet=${sheet.key}`);
}

function goTo(name) {
  const [sheetKey, role, position] = name.split("/");
  if (sheetKey !== site?.dataset.sheet) open(sheetKey);
  const block = form.querySelector(`[data-role="${role}"]`);
  while (block.querySelector("tbody").rows.length < position && addRow(block));
  const cell = [...block.querySelectorAll("input")].find((each) => cellKey(each) === name);
  cell?.focus();
  cell?.scrollIntoView({ block: "center" });
}

async function writeTyped() {
  const entries = [...unwritten];
  if (!entries.length) return;
  try {
    record = await update(key, (kept) => entries.forEach(([name, entry]) => enter(kept, name, entry)), record);
  } catch {
    complaint = "noStorage";
    return showState();
  }
  entries.forEach(([name, entry]) => unwritten.get(name) === entry && unwritten.delete(name));
  if (entries.some(([, entry]) => !entry.typing)) send();
  showState();
}

function onEdit({ target: cell, type }) {
  if (!cell.dataset.column || !cell.isConnected) return;
  const name = cellKey(cell);
  if (type === "focusout" && !(unwritten.get(name) ?? record.waiting[name])?.typing) return;
  const label = [site?.contains(cell) ? "" : sheet.title, nameOf(cell)].filter(Boolean).join(" · ");
  unwritten.set(name, { text: textOf(cell), label, typing: type === "input" });
  complaint = null;
  writing = writing.then(writeTyped); // lets the rest of a pasted block join in
  showState();
}

function enterTheTime(cell) {
  const format = { timeZone: page.zone, dateStyle: "short", timeStyle: "short" };
  cell.value = new Date().toLocaleString("ru-RU", format).replace(",", "");
  cell.dispatchEvent(new Event("change", { bubbles: true }));
}

function onClick(event) {
  const { target } = event;
  const link = target.closest("a[href]");
  if (target.closest("[data-now]")) enterTheTime(target.closest("td").querySelector("input"));
  else if (target.closest("[data-turn]")) {
    open(neighbour(target.closest("[data-turn]")).key);
    document.querySelector("#tabs").scrollIntoView();
  } else if (link && !event.ctrlKey && !event.metaKey) {
    event.preventDefault();
    follow(link);
  }
}

// The next page should know of the last cell. If that cell is refused, this page stays.
async function follow({ href }) {
  const address = new URL(href);
  if (address.pathname === page.path && address.searchParams.has("sheet")) return open(address.searchParams.get("sheet"));
  const refusedBefore = Object.keys(record.refused).length;
  await writing;
  if (!trouble) await Promise.race([send(), new Promise((resolve) => setTimeout(resolve, LONGEST_WAIT_TO_LEAVE_MS))]);
  if (Object.keys((await recordOf(key))?.refused ?? {}).length <= refusedBefore) location.assign(href);
}

// Pressing a link is what leaves the last cell, and new results may replace the link before the
// click lands.
function followReplacedLinks() {
  let pressed = null;
  document.addEventListener("pointerdown", ({ target }) => (pressed = target.closest("a[href]")));
  document.addEventListener("pointerup", ({ target }) => {
    if (pressed && !pressed.isConnected && target.closest("a")?.href === pressed.href) follow(pressed);
  });
}

// A page that the device has seen before, such as the kept copy, is older than the record.
function takeIn(kept) {
  const { loading, path, url, title, stored } = page;
  if (!kept.loading || (!isCopy && kept.loading !== loading)) Object.assign(kept, { loading, path, url, title, stored });
  kept.openedAt = Date.now();
}

const before = await recordOf(key);
await tidied;
record = await update(key, takeIn, { key, user, waiting: {}, batch: null, refused: {}, revision: 0 });
const mayBeBehind = isCopy || (before && (unsentIn(before) || before.loading === page.loading));
if (!mayBeBehind) resultsAreOf(form.dataset.sheet, record.revision);
turnTo(new URLSearchParams(location.search).get("sheet"));
keepCopy(page);

behaveLikeSpreadsheet(form);
followReplacedLinks();
for (const type of ["input", "change", "focusout"]) form.addEventListener(type, onEdit);
form.addEventListener("paste-refused", () => ((complaint = "tooWide"), showState()));
document.addEventListener("click", onClick);
document.addEventListener("visibilitychange", () => document.hidden && document.activeElement.blur());
window.addEventListener("beforeunload", (event) => unwritten.size && event.preventDefault());
storageEvents.addEventListener("changed", async () => {
  record = (await recordOf(key)) ?? record;
  show();
});
