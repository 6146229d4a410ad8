// The mapping page: the file's rows show what the form says, and a click on one starts the table.

import { continuesBands } from "./mapping/band-headings.js";

const form = document.querySelector("#mapping");
const table = form.querySelector(".file-rows table");
const { first_row: firstRow, last_row: lastRow } = form.elements;
const BAND = /^(octaves|thirds|reverberation)\./;

const selects = () => [...form.querySelectorAll(".column-list select")];

function showRows() {
  const first = Number(firstRow.value);
  const last = Number(lastRow.value) || Infinity;
  for (const [index, row] of [...table.tBodies[0].rows].entries()) {
    row.classList.toggle("first", index + 1 === first);
    row.classList.toggle("outside", index + 1 < first || index + 1 > last);
  }
}

function showColumns() {
  const headings = table.tHead.querySelectorAll("span");
  for (const [index, select] of selects().entries()) {
    const isRead = select.value !== "";
    headings[index].textContent = isRead ? select.selectedOptions[0].text.split(", ")[0] : "";
    select.closest("li").classList.toggle("read", isRead);
    for (const row of table.tBodies[0].rows) row.cells[index + 1].classList.toggle("read", isRead);
  }
}

function asBand(select, band) {
  const heading = select.closest("li").querySelector("label b").nextSibling?.textContent.trim() ?? "";
  return { heading, hertz: Number(band.replace(BAND, "")) };
}

// The unread columns of figures after this one, each with the band that would follow.
function nextBands(select) {
  if (!BAND.test(select.value)) return [];
  const all = selects();
  const index = all.indexOf(select);
  const bands = [...select.selectedOptions[0].parentElement.children].map((each) => each.value);
  const own = bands.indexOf(select.value);
  // Reverberation times may be in octaves or in thirds, which only two columns can show.
  const isDecay = select.value.startsWith("reverberation");
  const before = bands.indexOf(all[index - 1]?.value);
  if (isDecay && (before < 0 || before >= own)) return [];
  const step = isDecay ? own - before : 1;
  const found = [];
  for (const next of all.slice(index + 1)) {
    const band = bands[own + step * (found.length + 1)];
    if (!band || next.value || !next.closest("[data-figures]")) break;
    if (!continuesBands(asBand(select, select.value), asBand(next, band))) break;
    found.push([next, band]);
  }
  return found;
}

function offerBands(chosen) {
  for (const select of selects()) {
    select.parentElement.querySelector("button").hidden = select !== chosen || !nextBands(select).length;
  }
}

table.tBodies[0].addEventListener("click", (event) => {
  const row = event.target.closest("tr");
  if (!row || String(getSelection())) return;
  firstRow.value = row.sectionRowIndex + 1;
  firstRow.dispatchEvent(new Event("input", { bubbles: true }));
});

form.addEventListener("input", showRows);
form.addEventListener("change", ({ target }) => {
  if (!target.matches("select")) return;
  showColumns();
  offerBands(target);
});

form.addEventListener("click", ({ target }) => {
  if (!target.matches(".column-list button")) return;
  const select = target.parentElement.querySelector("select");
  for (const [next, band] of nextBands(select)) next.value = band;
  showColumns();
  offerBands(null);
  select.focus();
});

// Until the guesses for a new first row have come, a choice would be overwritten by them.
form.addEventListener("htmx:beforeRequest", () => (form.querySelector("#meanings").inert = true));
form.addEventListener("htmx:afterRequest", () => {
  form.querySelector("#meanings").inert = false;
  showColumns();
});

showRows();
showColumns();
document.querySelector(".sheets [aria-current]")?.scrollIntoView({ block: "nearest", inline: "center" });
const pane = table.parentElement;
pane.scrollTop = (table.querySelector(".first")?.offsetTop ?? 0) - pane.clientHeight / 2;
