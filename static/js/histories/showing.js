// Putting the server's words and figures on the page.

/** @import { Pieces } from "./types.js" */

import { find } from "../typed/find.js";

/** @type {Pieces} */
const shown = {};

/**
 * A piece that has not changed is left alone, and so keeps the focus.
 * @param {Pieces} pieces
 */
export function showPieces(pieces) {
  for (const [id, html] of Object.entries(pieces)) {
    if (shown[id] !== html) find(document, `#${id}`, HTMLElement).innerHTML = html;
    shown[id] = html;
  }
  document.dispatchEvent(new Event("results-changed"));
}

/** @type {(wording: string | undefined, values: Record<string, string | number>) => string} */
export const filled = (wording, values) => (wording ?? "").replace(/\{(\w+)\}/g, (_, name) => String(values[name]));

/** @type {(value: number, leastPlaces?: number) => string} */
export const figure = (value, leastPlaces = 0) =>
  value.toLocaleString(document.documentElement.lang, { minimumFractionDigits: leastPlaces, useGrouping: false });

/** @type {(within: ParentNode, selector: string) => HTMLElement[]} */
export const findAll = (within, selector) => [...within.querySelectorAll(selector)].filter((each) => each instanceof HTMLElement);

/**
 * Calls `act` with the button that was pressed.
 * @param {HTMLElement} within
 * @param {(button: HTMLButtonElement) => void} act
 * @param {{ once?: boolean }} options `once` passes over the second click of a double click
 */
export function onPress(within, act, { once = false } = {}) {
  within.addEventListener("click", ({ target, detail }) => {
    const button = target instanceof Element ? target.closest("button") : null;
    if (button && !(once && detail > 1)) act(button);
  });
}
