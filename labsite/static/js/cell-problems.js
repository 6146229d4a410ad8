// The list under the grids that says which cells were refused, and why.

import { placeOf, setText } from "./grid.js";

const problems = new Map();

export const hasProblems = () => problems.size > 0;

export function clearProblem(cell) {
  problems.get(cell)?.remove();
  problems.delete(cell);
  cell.removeAttribute("aria-invalid");
}

export function showProblem(cell, { error, conflict, stored }) {
  clearProblem(cell);
  const list = document.querySelector("#cell-problems");
  const item = list.appendChild(document.createElement("li"));
  const block = cell.closest("[data-role]").querySelector("h2").textContent;
  item.textContent = `${block}, № ${placeOf(cell).position}, ${cell.ariaLabel}: ${error}`;
  problems.set(cell, item);
  cell.ariaInvalid = "true";
  if (!conflict) return;

  const offer = (label, choose) => {
    const button = Object.assign(document.createElement("button"), { type: "button", className: "button" });
    button.textContent = label;
    button.addEventListener("click", () => {
      cell.dataset.stored = stored;
      choose();
      cell.dispatchEvent(new Event("change", { bubbles: true }));
    });
    item.append(button);
  };
  offer(`${list.dataset.keepMine}: ${cell.value || "—"}`, () => {});
  offer(`${list.dataset.takeTheirs}: ${stored || "—"}`, () => setText(cell, stored));
}
