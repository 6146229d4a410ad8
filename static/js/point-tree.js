// Ticks a storey, a flat or a room at once. Only the points' own boxes are sent.

import { filled } from "./dom.js";

const MOST_ROOMS_UNFOLDED = 40;

const pointsIn = (part) => [...part.querySelectorAll("input[name]")];
const ticked = (boxes) => boxes.filter((box) => box.checked);

function fold(button, folded) {
  button.ariaExpanded = String(!folded);
  button.closest(".branch").querySelector(".branch-body").hidden = folded;
}

function sayWhoseLimitsApply(tree, chosen) {
  const note = tree.querySelector("[data-own-limits]");
  if (!note) return;
  const periods = ticked([...document.getElementsByName("setup.periods")]);
  const isCovered = ({ dataset }) => dataset.limitedIn && periods.every(({ value }) => dataset.limitedIn.includes(value));
  const count = chosen.filter((box) => !isCovered(box)).length;
  const text = count ? filled(note.dataset.some, { count }) : note.dataset.all;
  note.hidden = count === chosen.length;
  if (note.textContent !== text) note.textContent = text;
}

function enliven(tree) {
  const points = pointsIn(tree);
  const branches = new Map([...tree.querySelectorAll("[data-branch]")].map((box) => [box, pointsIn(box.closest(".branch"))]));
  const folds = [...tree.querySelectorAll("[data-fold]")].map((button) => [button, pointsIn(button.closest(".branch"))]);
  const bar = tree.querySelector(".tree-bar");

  function refresh() {
    for (const [box, own] of branches) {
      const count = ticked(own).length;
      box.checked = count === own.length;
      box.indeterminate = count > 0 && count < own.length;
    }
    for (const [button, own] of folds) button.textContent = `${ticked(own).length} / ${own.length}`;
    const chosen = ticked(points);
    if (bar) bar.querySelector("output").value = filled(tree.dataset.chosen, { count: chosen.length, total: points.length });
    sayWhoseLimitsApply(tree, chosen);
  }

  function tick(boxes, checked) {
    for (const box of boxes) box.checked = checked;
    refresh();
  }

  function showPoints(shown) {
    bar.querySelector("[data-show-points]").ariaPressed = String(shown);
    tree.classList.toggle("rooms-only", !shown);
  }

  tree.closest("form").addEventListener("change", ({ target }) => tick(branches.get(target) ?? [], target.checked));
  addEventListener("pageshow", refresh); // going back restores the ticks without an event
  refresh();
  if (!bar) return;

  tree.addEventListener("click", ({ target }) => {
    if (target.matches("[data-tick]")) tick(points, target.dataset.tick === "all");
    if (target.matches("[data-fold]")) fold(target, target.ariaExpanded === "true");
    if (target.matches("[data-show-points]")) showPoints(target.ariaPressed !== "true");
  });
  for (const control of [bar, ...tree.querySelectorAll("[data-branch], [data-fold]")]) control.hidden = false;
  showPoints(Boolean(tree.querySelector(".room [data-branch]:indeterminate")));
  // A submitted measurement's buttons are disabled, so what was folded could not be opened.
  if (tree.querySelectorAll(".room").length > MOST_ROOMS_UNFOLDED && !tree.closest(":disabled")) {
    for (const [button, own] of folds) fold(button, [0, own.length].includes(ticked(own).length));
  }
}

document.querySelectorAll(".point-tree").forEach(enliven);
