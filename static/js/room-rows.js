// Turns the blank grids of a sheet into rows of the one table, whose columns are the readings'.

import { button, element, filled } from "./dom.js";

const parts = document.querySelector("#badges")?.content;
const keysOf = (block) => [...block.querySelectorAll("th[data-key]")].map((column) => column.dataset.key);
const made = new WeakMap();

export const badge = (verdict) => (verdict ? [parts.querySelector(`.badge.${verdict}`).cloneNode(true)] : []);

export function headOf(table, readings) {
  const head = readings.querySelector("thead").cloneNode(true);
  head.rows[0].prepend(element("th", { scope: "col", className: "place" }, table.dataset.point));
  return head;
}

// A cell stands under its own heading. One that has none, as a decay beside broadband levels,
// takes the first column of figures and shows its label.
function blankBody(block, readings) {
  const headings = keysOf(readings);
  const spare = headings.indexOf(readings.querySelector("th[data-figure]").dataset.key);
  const body = block.querySelector("tbody").cloneNode(true);
  for (const row of body.rows) {
    const [number, ...cells] = row.cells;
    const placed = headings.map(() => element("td", { className: "unused" }));
    keysOf(block).forEach((key, index) => {
      placed[headings.includes(key) ? headings.indexOf(key) : spare] = cells[index];
      cells[index].classList.toggle("labelled", !headings.includes(key));
    });
    row.replaceChildren(number, ...placed);
  }
  Object.assign(body.dataset, block.dataset, { grid: block.querySelector("h2").textContent });
  return body;
}

export function bodyOf(table, sheet, block, readings) {
  if (!made.has(block)) made.set(block, blankBody(block, readings));
  const body = made.get(block).cloneNode(true);
  const { grid, role } = body.dataset;
  const name =
    role === "source"
      ? [element("a", { href: `?sheet=${sheet.key}`, ariaLabel: sheet.title }, sheet.point), element("span", { className: "verdict" })]
      : [element("span", {}, grid, element("small", {}, sheet.point ?? table.dataset.ofRoom))];
  const add = element("button", { type: "button", className: "button quiet" }, parts.lastElementChild.cloneNode(true));
  add.title = add.ariaLabel = filled(table.dataset.addRowTo, { grid });
  add.dataset.addRow = "";
  const place = element("div", {}, element("div", {}, ...name), add);
  body.rows[0].prepend(element("th", { scope: "rowgroup", className: "place", rowSpan: body.rows.length }, place));
  body.dataset.sheet = sheet.key;
  body.ariaLabel = `${sheet.title}: ${grid}`;
  return body;
}

function historiesOf(table, room) {
  const points = room.sheets.filter((sheet) => sheet.point);
  const links = points.flatMap((sheet) =>
    (sheet.histories ?? []).map(({ href, when }) => {
      const text = filled(table.dataset.history, { when });
      return element("a", { href }, points.length > 1 ? `${sheet.point} · ${text}` : text);
    }),
  );
  const hasRows = points.some((sheet) => sheet.blocks.some((block) => "made" in block.dataset));
  const help = hasRows ? [element("small", {}, table.dataset.ofHistory)] : [];
  return links.length ? [element("span", { className: "histories" }, ...links, ...help)] : [];
}

export function headingOf(table, room, width) {
  const line = element(
    "div",
    {},
    element("strong", {}, room.title, element("span", {}, ` · ${room.period}`)),
    element("span", { className: "verdict" }),
    element("span", { className: "worst" }),
    ...historiesOf(table, room),
  );
  return element("tbody", { className: "room" }, element("tr", {}, element("th", { scope: "rowgroup", colSpan: width }, line)));
}

// The button that shows the grids which a room does not usually need.
export function offerOf(table, room, onClick) {
  const spare = room.sheets.find((sheet) => sheet.blocks.some((block) => "alternative" in block.dataset));
  if (!spare) return [];
  const ofPlace = spare.point ? table.dataset.byPoint : table.dataset.byRoom;
  const offer = button(room.sheets.length === 1 ? table.dataset.addBackground : ofPlace, onClick, "button quiet offer");
  offer.ariaExpanded = "false";
  return [offer];
}
