// What is still to be entered. It only looks for empty cells, so it needs no connection.

import { button, element, filled } from "./dom.js";
import { textIn } from "./outbox.js";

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

function named(columns) {
  const names = columns.map((column) => column.textContent);
  return (names.length > MOST_NAMED ? [...names.slice(0, 2), "…", names.at(-1)] : names).join("; ");
}

function* missingIn(record, prefix, block, lastRow = 0) {
  const grid = block.querySelector("h2").textContent;
  const columns = [...block.querySelectorAll("th[data-key]")];
  const cell = (row, key) => `${prefix}/${row}/${key}`;
  const has = (row, key) => textIn(record, cell(row, key)).trim() && !record.refused[cell(row, key)];
  const empty = (row) => columns.filter(({ dataset }) => "needed" in dataset && !has(row, dataset.key));

  if (block.closest("#site")) {
    for (const column of empty(1)) yield { text: column.textContent, cell: cell(1, column.dataset.key) };
    return;
  }
  const rows = Array.from({ length: lastRow }, (_, index) => index + 1).filter(
    (row) => !has(row, "excluded") && columns.some(({ dataset }) => "figure" in dataset && has(row, dataset.key)),
  );
  const needed = Number(block.dataset.neededRows);
  if (rows.length < needed) {
    const text = filled(rows.length ? wording.fewRows : wording.noRows, { grid, count: rows.length, needed });
    const firstFree = Array.from({ length: lastRow + 1 }, (_, index) => index + 1).find(
      (row) => !rows.includes(row) && !has(row, "excluded"),
    );
    yield { text, cell: cell(firstFree, columns[0].dataset.key) };
  }
  for (const row of rows) {
    const lacking = empty(row);
    if (has(row, "overload")) yield { text: filled(wording.overload, { grid, row }), cell: cell(row, "excluded") };
    else if (lacking.length)
      yield { text: filled(wording.noCells, { grid, row, cells: named(lacking) }), cell: cell(row, lacking[0].dataset.key) };
  }
}

// `sheets` are { key, title, blocks, toComplete }. `goTo` is given the cell of the item that was chosen.
export function showMissing(record, sheets, goTo) {
  if (!opener) return;
  const last = lastRows(record);
  const groups = sheets.map(({ key, title, blocks, toComplete }) => {
    const items = blocks.flatMap((block) => {
      const prefix = `${key}/${block.dataset.role}`;
      return [...missingIn(record, prefix, block, last[prefix])];
    });
    return { title, items: toComplete ? [...items, { text: wording.point, href: toComplete }] : items };
  });
  const count = groups.reduce((sum, { items }) => sum + items.length, 0);
  opener.textContent = count ? filled(opener.dataset.some, { count }) : opener.dataset.none;
  opener.classList.toggle("complete", !count);
  opener.onclick = () => {
    const choice = ({ text, cell, href }) =>
      href
        ? element("a", { href, className: "button quiet" }, text)
        : button(text, () => (dialog.close(), goTo(cell)), "button quiet");
    const group = ({ title, items }) => element("li", {}, element("strong", {}, title), ...items.map(choice));
    const list = groups.filter(({ items }) => items.length).map(group);
    dialog.querySelector("ul").replaceChildren(...(count ? list : [element("li", {}, opener.dataset.none)]));
    dialog.showModal();
  };
}

dialog.querySelector("[data-close]").addEventListener("click", () => dialog.close());
