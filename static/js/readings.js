// The page on which readings are typed. It shows the device's record, and types into that record.

import { isCopy, keepCopy } from "./page-copy.js";
import { lastRows, showMissing } from "./checklist.js";
import { tidied } from "./device.js";
import { filled } from "./dom.js";
import { markPasted, unmarkPasted } from "./entry/pasted.js";
import { addRow, behaveLikeSpreadsheet, nameOf, placeOf, rowsOf, setText, textOf } from "./grid.js";
import { resultsAreOf, wantResults } from "./live-results.js";
import { enter, entryFor, send, textIn, trouble, user } from "./outbox.js";
import { showRefusals } from "./refusals.js";
import { roomTable } from "./room-table.js";
import { sheetTabs } from "./sheet-tabs.js";
import { leavingLosesEntries, recordOf, storageEvents, storageFails, unsentIn, update } from "./storage.js";

const LONGEST_WAIT_TO_LEAVE_MS = 3000;

const page = JSON.parse(document.querySelector("#entry").textContent);
const form = document.querySelector("#sheet");
const state = form.querySelector("#save-state");
const layouts = document.querySelectorAll("template.layout");
const sheets = page.sheets.map((sheet) => ({ ...sheet, blocks: [...layouts[sheet.layout].content.children] }));
const visits = [...form.querySelectorAll("#site[data-sheet], #site > [data-sheet]")].map((each) => ({
  key: each.dataset.sheet,
  title: each.dataset.title ?? each.querySelector("h2").textContent,
  blocks: [each.querySelector("[data-role]")],
}));
const titles = new Map([...sheets, ...(visits.length > 1 ? visits : [])].map((each) => [each.key, each.title]));
const key = `${user}:${page.path}`;
const askedAt = Date.now() - performance.now();

const unwritten = new Map(); // typed, and on its way into the record
let writing = Promise.resolve();
let record, complaint, lastRowOf;
let isOpening = true;

function cellKey(cell) {
  const { role, position, column } = placeOf(cell);
  return [cell.closest("[data-sheet]").dataset.sheet, role, position, column].join("/");
}

const labelOf = (cell) => [titles.get(cell.closest("[data-sheet]").dataset.sheet), nameOf(cell)].filter(Boolean).join(" · ");

function showState() {
  const count = unsentIn(record) + unwritten.size;
  const isStuck = Boolean(count && trouble);
  const hasRefusals = Object.keys(record.refused).length > 0;
  const stuckBy = storageFails ? "noStorage" : trouble;
  const name = complaint ?? (isStuck ? stuckBy : count ? "saving" : hasRefusals ? "refused" : "saved");
  const text = filled(state.dataset[name], { count });
  if (state.textContent !== text) state.textContent = text;
  state.classList.toggle("trouble", !["saving", "saved"].includes(name));
  form.querySelector("#sign-in-again").hidden = !isStuck || trouble !== "signedOut";
  document.body.classList.toggle("unsent", isStuck);
}

function showCells(blocks) {
  for (const block of blocks) {
    const prefix = `${block.closest("[data-sheet]").dataset.sheet}/${block.dataset.role}`;
    while (rowsOf(block).length < lastRowOf[prefix] && addRow(block));
    for (const cell of block.querySelectorAll("[data-column]")) {
      const name = `${prefix}/${cell.closest("tr").sectionRowIndex + 1}/${cell.dataset.column}`;
      const text = unwritten.get(name)?.text ?? textIn(record, name);
      if (textOf(cell) !== text) setText(cell, text);
      if (cell.dataset.stored !== (record.stored[name] ?? "")) cell.dataset.stored = record.stored[name] ?? "";
      cell.ariaInvalid = record.refused[name] ? "true" : null;
      cell.classList.toggle("unsaved", Boolean(entryFor(record, name)));
    }
  }
}

function show() {
  lastRowOf = lastRows(record);
  view.refresh();
  showCells(form.querySelectorAll("[data-role]"));
  showState();
  showRefusals(record.refused, page.locked, (change) => update(key, change).then(send), goTo);
  const places = [...visits.map((each) => ({ sheets: [each] })), ...view.rooms];
  view.showDone(showMissing(record, places, goTo));
  wantResults(view, record.revision);
}

function onChosen() {
  form.dataset.sheet = view.sheet.key;
  if (!document.activeElement.closest(".pasted-into")) unmarkPasted();
  for (const turn of form.querySelectorAll("[data-turn]")) turn.disabled = !view.neighbour(Number(turn.dataset.turn));
  if (!isOpening) history.replaceState(null, "", `?sheet=${view.sheet.key}`);
  wantResults(view, record.revision);
}

function open(sheetKey) {
  form.querySelector("input:focus")?.blur();
  view.open(sheetKey);
}

function goTo(name) {
  const [sheetKey, role, position] = name.split("/");
  const visit = visits.find((each) => each.key === sheetKey);
  if (!visit) open(sheetKey);
  const block = visit ? visit.blocks[0] : view.block(sheetKey, role);
  if (!block) return;
  while (rowsOf(block).length < position && addRow(block));
  const cell = [...block.querySelectorAll("input")].find((each) => cellKey(each) === name);
  cell?.focus();
  cell?.scrollIntoView({ block: "center" });
}

async function writeTyped() {
  const entries = [...unwritten];
  if (!entries.length) return;
  record = await update(key, (kept) => entries.forEach(([name, entry]) => enter(kept, name, entry)), record);
  entries.forEach(([name, entry]) => unwritten.get(name) === entry && unwritten.delete(name));
  if (entries.some(([, entry]) => !entry.typing)) send();
  showState();
}

function onEdit({ target: cell, type }) {
  if (!cell.dataset.column || !cell.isConnected) return;
  const name = cellKey(cell);
  if (type === "focusout" && !(unwritten.get(name) ?? record.waiting[name])?.typing) return;
  unwritten.set(name, { text: textOf(cell), label: labelOf(cell), typing: type === "input", typedAt: Date.now() });
  unmarkPasted();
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
    open(view.neighbour(Number(target.closest("[data-turn]").dataset.turn)));
    view.top.scrollIntoView();
  } else if (link && !event.ctrlKey && !event.metaKey) {
    event.preventDefault();
    follow(link);
  }
}

// The next page should know of the last cell. If that cell is refused, this page stays.
async function follow({ href }) {
  const address = new URL(href);
  const [sheetKey, cell] = ["sheet", "cell"].map((name) => address.searchParams.get(name));
  if (address.pathname === page.path && (sheetKey || cell)) {
    if (sheetKey) open(sheetKey);
    return cell ? goTo(cell) : view.top.scrollIntoView({ block: "nearest" });
  }
  if (trouble && leavingLosesEntries()) return window.open(href); // such as to sign in again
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

// The first visit's key changes as others come and go, and an entry may have gone up under the old one.
const [formerKey, presentKey] = page.renamed ?? [];
const underFormerKey = ({ stored }) => (formerKey ? Object.keys(stored).filter((name) => name.startsWith(`${formerKey}/`)) : []);

function rename(kept) {
  for (const name of underFormerKey(kept)) {
    kept.stored[name.replace(formerKey, presentKey)] = kept.stored[name];
    delete kept.stored[name];
  }
}

// A page that the device has seen before, such as the kept copy, is older than the record.
// So is a new one, in the cells that were saved while it was on its way.
function takeIn(kept) {
  kept.openedAt = Date.now();
  if (kept.loading && (isCopy || kept.loading === page.loading)) return;
  const { loading, path, url, title } = page;
  const savedSince = Object.entries(kept.savedAt ?? {}).filter(([name, at]) => at >= askedAt && name in kept.stored);
  const stored = { ...page.stored, ...Object.fromEntries(savedSince.map(([name]) => [name, kept.stored[name]])) };
  Object.assign(kept, { loading, path, url, title, stored, savedAt: Object.fromEntries(savedSince) });
  rename(kept);
}

// The server's own cells take typing before this script has run.
function takeEarlyTyping() {
  for (const cell of form.querySelectorAll("[data-column]")) {
    const isTyped = cell.type === "checkbox" ? cell.checked !== cell.defaultChecked : cell.value !== cell.defaultValue;
    if (isTyped) onEdit({ target: cell, type: "change" });
  }
}

const before = await recordOf(key);
await tidied;
record = await update(key, takeIn, { key, user, waiting: {}, batch: null, refused: {}, revision: 0 });
const wasSavedSince = Object.keys(record.savedAt ?? {}).length > 0;
const mayBeBehind = isCopy || wasSavedSince || (before && (unsentIn(before) || before.loading === page.loading));
takeEarlyTyping();
lastRowOf = lastRows(record);
const hooks = { fill: showCells, lastRow: (prefix) => lastRowOf[prefix] ?? 0, onChosen };
const view = page.rooms?.length ? roomTable(form, sheets, page.rooms, hooks) : sheetTabs(form, sheets, hooks);
if (!mayBeBehind && (page.verdicts || !page.rooms?.length)) resultsAreOf(view, form.dataset.sheet, record.revision, page.verdicts);
const asked = new URLSearchParams(location.search);
view.open(asked.get("sheet"));
show();
if (asked.has("cell")) goTo(asked.get("cell"));
isOpening = false;
keepCopy(page);

behaveLikeSpreadsheet(form, view.following);
followReplacedLinks();
for (const type of ["input", "change", "focusout"]) form.addEventListener(type, onEdit);
form.addEventListener("paste-refused", ({ detail }) => ((complaint = detail ?? "tooWide"), showState()));
form.addEventListener("pasted", ({ detail }) => markPasted(detail, labelOf));
document.addEventListener("click", onClick);
document.addEventListener("visibilitychange", () => document.hidden && document.activeElement.blur());
window.addEventListener("beforeunload", (event) => unwritten.size && event.preventDefault());
storageEvents.addEventListener("changed", async () => {
  record = (await recordOf(key)) ?? record;
  if (record.loading === page.loading && underFormerKey(record).length) record = await update(key, rename);
  show();
});
