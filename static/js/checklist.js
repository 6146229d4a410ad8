// What is still to be entered. It only looks for empty cells, so it needs no connection.
// That nothing is missing is for the server to say.

import { button, element, filled } from "./dom.js";
import { isCompleteAt } from "./live-results.js";
import { textIn } from "./outbox.js";
import { unsentIn } from "./storage.js";

const MOST_NAMED = 4;

const dialog = document.querySelector("#missing");
const opener = document.querySelector("#show-missing");
const wording = dialog.dataset;

// The last row that holds anything, by `sheet/role`.
export function lastRows(record) {
  const last = {};
  for (const cell of Object.keys({ ...record.stored, ...record.waiting, ...record.batch?.cells, ...record.refused })) {
    const [sheet, role, position] = cell.split("/");
    if (textIn(record, cell)) last[`${sheet}/${role}`] = Math.max(last[`${sheet}/${role}`] ?? 0, position);
  }
  return last;
}

const described = new WeakMap(); // thousands of sheets share a few blank blocks

function describe(block) {
  if (!described.has(block)) {
    const columns = [...block.querySelectorAll("th[data-key]")].map(({ dataset, textContent }) => ({ ...dataset, textContent }));
    described.set(block, { ...block.dataset, grid: block.querySelector("h2").textContent, columns });
  }
  return described.get(block);
}

function named(columns) {
  const names = columns.map((column) => column.textContent);
  return (names.length > MOST_NAMED ? [...names.slice(0, 2), "…", names.at(-1)] : names).join("; ");
}

function reading(record, last, sheet, block) {
  const { role, columns } = describe(block);
  const cell = (row, key) => `${sheet.key}/${role}/${row}/${key}`;
  const has = (row, key) => textIn(record, cell(row, key)).trim() && !record.refused[cell(row, key)];
  const empty = (row) => columns.filter((column) => "needed" in column && !has(row, column.key));
  const lastRow = last[`${sheet.key}/${role}`] ?? 0;
  const rows = Array.from({ length: lastRow }, (_, index) => index + 1).filter(
    (row) => !has(row, "excluded") && columns.some((column) => "figure" in column && has(row, column.key)),
  );
  return { ...describe(block), sheet, cell, has, empty, lastRow, rows };
}

// The room's background serves its points, and it needs none if each of them has its own.
function isServed({ role }, ofRoom) {
  const others = ofRoom.filter((each) => each.role === role && "alternative" in each);
  return others.length > 0 && others.every((each) => each.rows.length);
}

function* missingIn(block, ofRoom) {
  const { role, grid, columns, cell, has, empty, lastRow, rows } = block;
  if (role === "site") {
    for (const column of empty(1)) yield { text: column.textContent, cell: cell(1, column.key) };
    return;
  }
  const needed = Number(block.neededRows);
  if (rows.length < needed && !isServed(block, ofRoom)) {
    const text = filled(rows.length ? wording.fewRows : wording.noRows, { grid, count: rows.length, needed });
    const firstFree = Array.from({ length: lastRow + 1 }, (_, index) => index + 1).find(
      (row) => !rows.includes(row) && !has(row, "excluded"),
    );
    yield { text, cell: cell(firstFree, columns[0].key) };
  }
  const made = block.made?.split(" ").map(Number) ?? []; // by a time history, so nothing can be typed there
  for (const row of rows.filter((each) => !made.includes(each))) {
    const lacking = empty(row);
    if (has(row, "overload")) yield { text: filled(wording.overload, { grid, row }), cell: cell(row, "excluded") };
    else if (lacking.length)
      yield { text: filled(wording.noCells, { grid, row, cells: named(lacking) }), cell: cell(row, lacking[0].key) };
  }
}

// Lists of { title, items }: one for each sheet, or one for a whole room that is not begun.
function listsFor(record, last, room) {
  const blocks = room.sheets.flatMap((sheet) => sheet.blocks.map((block) => reading(record, last, sheet, block)));
  const lists = room.sheets.map((sheet) => ({
    title: sheet.title,
    items: blocks.filter((block) => block.sheet === sheet).flatMap((block) => [...missingIn(block, blocks)]),
  }));
  const first = lists.flatMap(({ items }) => items)[0];
  if (!first || !room.period || blocks.some((block) => block.lastRow)) return lists;
  return [{ title: `${room.title}, ${room.period}`, items: [{ text: wording.notBegun, cell: first.cell }] }];
}

function pointsToComplete(rooms) {
  const sheets = rooms.flatMap((room) => room.sheets).filter((sheet) => sheet.toComplete);
  const titles = new Map(sheets.map((sheet) => [sheet.toComplete, sheet.point ?? sheet.title]));
  return [...titles].map(([href, title]) => ({ title, items: [{ text: wording.point, href }] }));
}

let latest = null; // the record, and how many things are missing in it

function standing() {
  const { record, count } = latest;
  if (count) return "some";
  const isStored = !unsentIn(record) && !Object.keys(record.refused).length;
  const isComplete = isStored ? isCompleteAt(record.revision) : null;
  return isComplete === null ? "unchecked" : isComplete ? "none" : "blocked";
}

function showStanding() {
  if (!latest) return;
  opener.textContent = filled(opener.dataset[standing()], latest);
  opener.classList.toggle("complete", standing() === "none");
}

function showFindings() {
  document.querySelector("#readiness").focus({ preventScroll: true });
  document.querySelector("#findings").scrollIntoView();
}

// `rooms` hold `sheets` of { key, title, blocks, toComplete }. `goTo` is given the cell of the item
// that was chosen. Gives the rooms in which no cell is missing.
export function showMissing(record, rooms, goTo) {
  if (!opener) return [];
  const last = lastRows(record);
  const byRoom = rooms.map((room) => listsFor(record, last, room).filter(({ items }) => items.length));
  const groups = [...byRoom.flat(), ...pointsToComplete(rooms)];
  const count = groups.reduce((sum, { items }) => sum + items.length, 0);
  latest = { record, count };
  showStanding();
  opener.onclick = () => {
    if (standing() === "blocked") return showFindings();
    const choice = ({ text, cell, href }) =>
      href
        ? element("a", { href, className: "button quiet" }, text)
        : button(text, () => (dialog.close(), goTo(cell)), "button quiet");
    const group = ({ title, items }) => element("li", {}, element("strong", {}, title), ...items.map(choice));
    dialog.querySelector("ul").replaceChildren(...(count ? groups.map(group) : [element("li", {}, opener.textContent)]));
    dialog.showModal();
  };
  return rooms.filter((_, index) => !byRoom[index].length);
}

dialog.querySelector("[data-close]").addEventListener("click", () => dialog.close());
document.addEventListener("results-changed", showStanding);
