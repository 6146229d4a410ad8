// On the Protocol tab, another form brings its own settings, and the draft is shown on it.

import { find } from "../typed/find.js";

const form = find(document, "#submission", HTMLFormElement);
/** @type {Record<string, Record<string, string>>} */
const settingsByForm = JSON.parse(document.querySelector("#settings-by-form")?.textContent ?? "{}");

form.addEventListener("change", ({ target }) => {
  if (!(target instanceof HTMLSelectElement) || target.name !== "form") return;
  for (const [name, value] of Object.entries(settingsByForm[target.value] ?? {})) {
    const radio = form.querySelector(`[name="${name}"][value="${value}"]`);
    if (radio instanceof HTMLInputElement) radio.checked = true;
  }
  form.requestSubmit(find(form, "#save", HTMLButtonElement));
});
