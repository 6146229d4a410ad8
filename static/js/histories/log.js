// Keeps the change log as new as the history. It is fetched only while it is open.

/** @import { Saver } from "./saving.js" */

import { ask } from "./server.js";

/**
 * @param {HTMLElement} holder
 * @param {Saver} saver
 * @returns {() => Promise<void>} to be called after each change
 */
export function keepLogFresh(holder, saver) {
  let shownVersion = saver.state.version;

  async function refresh() {
    const { version } = saver.state;
    if (version === shownVersion || !holder.querySelector("details[open]")) return;
    const { body, trouble } = await ask("log");
    if (trouble || version < shownVersion) return;
    shownVersion = version;
    holder.innerHTML = body.html;
  }

  holder.addEventListener("toggle", refresh, { capture: true });
  return refresh;
}
