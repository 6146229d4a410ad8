// On the Protocol tab, choosing another form saves the page, which opens with that form's settings.

import { find } from "../typed/find.js";

const form = find(document, "#submission", HTMLFormElement);

form.addEventListener("change", ({ target }) => {
  const isTheForm = target instanceof HTMLSelectElement && target.name === "form";
  if (isTheForm) form.requestSubmit(find(form, "#save", HTMLButtonElement));
});
