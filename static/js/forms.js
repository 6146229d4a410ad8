// Small conveniences for every form. Each page works without them.

import { followAnswers } from "./questions.js";
import { keepTokensAcrossBack } from "./sending/token.js";
import { tellOfUnavailability } from "./sending/unavailable.js";

keepTokensAcrossBack();
tellOfUnavailability();
followAnswers();
document.querySelector("form [aria-invalid='true']")?.focus();
for (const link of document.querySelectorAll(".steps [aria-current]")) {
  const bar = link.parentElement;
  bar.scrollLeft = link.offsetLeft - bar.offsetLeft - (bar.clientWidth - link.offsetWidth) / 2;
}

function closeMenus(except) {
  for (const menu of document.querySelectorAll(".dropdown[open]")) menu.open = menu.contains(except);
}

document.addEventListener("click", ({ target }) => closeMenus(target));
document.addEventListener("keydown", ({ key }) => key === "Escape" && closeMenus(null));

// A double click sends once. The form wakes again, in case the answer was a download.
document.addEventListener("submit", (event) => {
  const form = event.target;
  if (form.method !== "post") return;
  if (form.ariaBusy) return event.preventDefault();
  form.ariaBusy = "true";
  setTimeout(() => (form.ariaBusy = null), 4000);
});
addEventListener("pageshow", () => document.querySelectorAll("form[aria-busy]").forEach((form) => (form.ariaBusy = null)));

// What is typed waits for Enter: a date changes with each digit of its year.
document.addEventListener("change", ({ target }) => {
  if (!["search", "date"].includes(target.type) && target.form?.matches("[data-submit-on-change]")) target.form.submit();
});

document.addEventListener("focusin", ({ target }) => {
  if (target.matches("[data-select-on-focus]")) target.select();
});
