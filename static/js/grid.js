// Makes tables of inputs behave like a spreadsheet: arrows, Enter, and pasting a block.
// Every change to a cell, typed or pasted, ends in a bubbling `change` event.

const FEWEST_BANDS = 5;
const RATED_THIRDS = 16;

export const textOf = (cell) => (cell.type === "checkbox" ? (cell.checked ? "1" : "") : cell.value);

export function setText(cell, text) {
  if (cell.type === "checkbox") cell.checked = text !== "";
  else cell.value = text;
}

export const placeOf = (cell) => ({
  role: cell.closest("[data-role]").dataset.role,
  position: cell.closest("tr").sectionRowIndex + 1,
  column: cell.dataset.column,
});

// A block is a grid of its own, or a body of the table that holds a whole measurement.
export const rowsOf = (block) => (block.querySelector("tbody") ?? block).rows;
export const titleOf = (block) => block.dataset.grid ?? block.querySelector("h2").textContent;

export function nameOf(cell) {
  const block = cell.closest("[data-role]");
  const row = block.dataset.mostRows === "1" ? [] : [`№ ${placeOf(cell).position}`];
  return [titleOf(block), ...row, cell.ariaLabel].join(", ");
}

const cellsIn = (row) => [...row.querySelectorAll("input")];

export function addRow(block) {
  const rows = rowsOf(block);
  if (rows.length >= Number(block.dataset.mostRows)) return null;
  const row = rows[0].cloneNode(true);
  row.querySelector(".place")?.remove();
  row.classList.remove("made");
  row.cells[0].textContent = rows.length + 1;
  for (const cell of cellsIn(row)) {
    setText(cell, "");
    cell.dataset.stored = "";
    cell.readOnly = cell.disabled = false;
    if (cell.placeholder) cell.placeholder = " ";
    cell.removeAttribute("class");
    cell.removeAttribute("aria-invalid");
  }
  rows[0].parentElement.append(row);
  block.querySelector(".place")?.setAttribute("rowspan", rows.length);
  return row;
}

function vertically(form, cell, step) {
  const rows = [...form.querySelectorAll("tbody tr:has(input)")];
  const row = rows[rows.indexOf(cell.closest("tr")) + step];
  return row && (cellsIn(row).find((each) => each.dataset.column === cell.dataset.column) ?? cellsIn(row)[0]);
}

// Enter goes on to the next point, or adds a row: a reading must not land in the background's row.
function below(cell, following) {
  const block = cell.closest("[data-role]");
  const row = cell.closest("tr").nextElementSibling ?? following(block)?.rows[0] ?? (textOf(cell) && addRow(block));
  return row ? cellsIn(row).find((each) => each.dataset.column === cell.dataset.column) : cell;
}

// On a phone a row is a card, filled in cell by cell.
const isCard = (cell) => getComputedStyle(cell.closest("tr")).display === "grid";

function onward(cell) {
  const cells = [...cell.closest("[data-role]").querySelectorAll("input:not([type])")];
  return cells.find((each) => cell.compareDocumentPosition(each) & Node.DOCUMENT_POSITION_FOLLOWING) ?? cell;
}

function sideways(cell, step) {
  // Inside a cell that is being edited, the arrows move the caret.
  const { selectionStart: start, selectionEnd: end, value } = cell;
  const editing = start !== null && !(start === 0 && end === value.length);
  if (editing && (step < 0 ? end > 0 : start < value.length)) return null;
  const cells = cellsIn(cell.closest("tr"));
  return cells[cells.indexOf(cell) + step];
}

// As in a spreadsheet, a click on a row's number selects the row, and Delete then empties it.
function selectRow(number) {
  const row = number.closest("tr");
  if (!number.nextElementSibling?.contains(cellsIn(row)[0]) || number.matches(".place") || isCard(number)) return;
  cellsIn(row)[0].focus();
  row.classList.toggle("selected-row", row.contains(document.activeElement));
}

function emptyRow(row) {
  for (const cell of cellsIn(row).filter((each) => textOf(each) && !each.readOnly && !each.disabled)) {
    setText(cell, "");
    cell.dispatchEvent(new Event("change", { bubbles: true }));
  }
}

function onKey(form, event, following) {
  const cell = event.target;
  const selected = cell.closest(".selected-row");
  selected?.classList.remove("selected-row");
  if (!cell.dataset.column || event.altKey || event.ctrlKey || event.metaKey) return;
  if (selected && ["Delete", "Backspace"].includes(event.key)) {
    event.preventDefault();
    emptyRow(selected);
    return;
  }
  if (event.key === "Escape") {
    setText(cell, cell.dataset.stored);
    cell.dispatchEvent(new Event("change", { bubbles: true }));
    return;
  }
  const next = {
    ArrowUp: () => vertically(form, cell, -1),
    ArrowDown: () => vertically(form, cell, 1),
    Enter: () => (event.shiftKey ? vertically(form, cell, -1) : isCard(cell) ? onward(cell) : below(cell, following)),
    ArrowLeft: () => !event.shiftKey && sideways(cell, -1),
    ArrowRight: () => !event.shiftKey && sideways(cell, 1),
  }[event.key]?.();
  if (!next) return;
  event.preventDefault();
  cell.blur();
  next.focus();
  next.select();
}

const isBand = (cell) => /^(octaves|thirds)\./.test(cell.dataset.column);

// A spectrum is often kept as a column. `left` is what lies from the chosen cell on.
function isSpectrum(count, left, role) {
  if (left.mostRows === 1) return true;
  if (role === "reverberation" && count === left.columns) return true;
  const fillsTheRows = count === left.rows || left.hasMorePoints;
  const fillsTheBands = count === left.bands || count === left.columns || count >= RATED_THIRDS;
  return left.bands >= FEWEST_BANDS && count <= left.columns && fillsTheBands && !fillsTheRows;
}

function pastedBlock(text, left, role) {
  const rows = text.replace(/(\r\n|\r|\n)+$/, "").split(/\r\n|\r|\n/).map((line) => line.split("\t"));
  const isColumn = rows.length > 1 && rows.every((row) => row.length === 1);
  return isColumn && isSpectrum(rows.length, left, role) ? [rows.flat()] : rows;
}

// The rows that `count` lines fill from this one on, or null if there are too few. A point that
// others follow keeps its number of rows; the lines pass into the next period only to fill it up.
function rowsFrom(row, count, following) {
  let block = row.closest("[data-role]");
  const rows = [...rowsOf(block)].slice(row.sectionRowIndex);
  if (!following(block)) {
    if (row.sectionRowIndex + count > Number(block.dataset.mostRows)) return null;
    while (rows.length < count) rows.push(addRow(block));
    return rows;
  }
  let hasCrossed = false;
  while (rows.length < count) {
    hasCrossed ||= !following(block);
    block = following(block, { anyPeriod: true });
    if (!block) return null;
    rows.push(...block.rows);
  }
  return hasCrossed && (rows.length > count || following(block)) ? null : rows;
}

function onPaste(form, event, following) {
  const first = event.target;
  const text = event.clipboardData.getData("text/plain");
  if (!first.dataset.column || !/[\t\r\n]/.test(text)) return;
  event.preventDefault();

  const typedCells = (row) => cellsIn(row).filter((cell) => cell.type !== "checkbox");
  const row = first.closest("tr");
  const column = typedCells(row).indexOf(first);
  const block = first.closest("[data-role]");
  const left = {
    mostRows: Number(block.dataset.mostRows) - row.sectionRowIndex,
    rows: rowsOf(block).length - row.sectionRowIndex,
    hasMorePoints: Boolean(following(block)),
    bands: isBand(first) ? typedCells(row).slice(column).filter(isBand).length : 0,
    columns: column < 0 ? 0 : typedCells(row).length - column,
  };
  const lines = pastedBlock(text, left, block.dataset.role);
  // Dropping what does not fit would hide a block that was pasted one column off.
  const isTooWide = lines.some((line) => line.slice(left.columns).join("").trim());
  const rows = !isTooWide && rowsFrom(row, lines.length, following);
  if (!rows) {
    form.dispatchEvent(new Event("paste-refused"));
    return;
  }
  if (rows.slice(0, lines.length).some((each) => each.matches(".made"))) {
    form.dispatchEvent(new CustomEvent("paste-refused", { detail: "ontoHistory" }));
    return;
  }
  const cells = lines.flatMap((line, index) =>
    typedCells(rows[index]).slice(column, column + line.length).map((cell, offset) => {
      cell.value = line[offset].trim();
      cell.dispatchEvent(new Event("change", { bubbles: true }));
      return cell;
    }),
  );
  form.dispatchEvent(new CustomEvent("pasted", { detail: cells }));
}

// `following` gives the next point's block of readings, where one table holds many points.
export function behaveLikeSpreadsheet(form, following = () => null) {
  form.addEventListener("keydown", (event) => onKey(form, event, following));
  form.addEventListener("paste", (event) => onPaste(form, event, following));
  form.addEventListener("submit", (event) => event.preventDefault());
  form.addEventListener("focusout", ({ target }) => target.closest("tr")?.classList.remove("selected-row"));
  form.addEventListener("click", ({ target }) => {
    if (target.matches("[data-role] th")) selectRow(target);
    const block = target.closest("[data-add-row]")?.closest("[data-role]");
    if (block) addRow(block)?.querySelector("input").focus();
  });
}
