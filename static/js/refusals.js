// The list under the grids of entries that the server refused. Each stays until its owner decides.

import { button, element, filled } from "./dom.js";
import { discard, enter } from "./outbox.js";

const list = document.querySelector("#cell-problems");
const wording = list.dataset;
let shown = null;

// `change` takes a function that alters the record.
export function showRefusals(refused, isLocked, change) {
  if (JSON.stringify(refused) === shown) return; // redrawing would take the focus away
  shown = JSON.stringify(refused);
  const item = ([cell, { label, text, error, conflict, stored }]) => {
    const values = { mine: text || "—", stored: stored || "—" };
    const keep = () => change((record) => enter(record, cell, { text, label }));
    const drop = () => change((record) => discard(record, cell));
    const choices =
      conflict && !isLocked
        ? [button(`${wording.keepMine}: ${values.mine}`, keep), button(`${wording.takeTheirs}: ${values.stored}`, drop)]
        : [button(wording.discard, drop)];
    const words = `${label}: ${error} ${conflict ? filled(wording.both, values) : ""}`;
    return element("li", {}, element("p", {}, words), ...choices);
  };
  list.replaceChildren(...Object.entries(refused).map(item));
}
