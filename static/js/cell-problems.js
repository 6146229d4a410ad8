// The list under a calculator's grids that says which cells cannot be read, and why.

import { element } from "./dom.js";
import { nameOf } from "./grid.js";

const problems = new Map();

export function clearProblem(cell) {
  problems.get(cell)?.remove();
  problems.delete(cell);
  cell.removeAttribute("aria-invalid");
}

export function showProblem(cell, error) {
  clearProblem(cell);
  problems.set(cell, element("li", {}, `${nameOf(cell)}: ${error}`));
  document.querySelector("#cell-problems").append(problems.get(cell));
  cell.ariaInvalid = "true";
}
