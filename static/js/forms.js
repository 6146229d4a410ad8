// Small conveniences for every form. Each page works without them.

// In page order, so that a group goes when the field that it depends on does.
function showOnlyRelevantGroups() {
  for (const group of document.querySelectorAll("[data-shown-if]")) {
    const control = group.form.elements[group.dataset.shownIf];
    const value = control.type === "checkbox" ? String(control.checked) : control.value;
    const relevant = group.dataset.values.split(" ").includes(value) && !control.closest("[hidden]");
    group.hidden = !relevant && !group.querySelector(".errorlist");
  }
}

showOnlyRelevantGroups();
document.addEventListener("change", showOnlyRelevantGroups);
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

// What is typed waits for Enter: a date changes with each digit of its year.
document.addEventListener("change", ({ target }) => {
  if (!["search", "date"].includes(target.type) && target.form?.matches("[data-submit-on-change]")) target.form.submit();
});

document.addEventListener("focusin", ({ target }) => {
  if (target.matches("[data-select-on-focus]")) target.select();
});
