// Small conveniences for every form. Each page works without them.

function showOnlyWhenRelevant(group) {
  const control = group.form.elements[group.dataset.shownIf];
  const values = group.dataset.values.split(" ");
  const update = () => {
    const value = control.type === "checkbox" ? String(control.checked) : control.value;
    group.hidden = !values.includes(value) && !group.querySelector(".errorlist");
  };
  control.addEventListener("change", update);
  update();
}

document.querySelectorAll("[data-shown-if]").forEach(showOnlyWhenRelevant);
document.querySelector("form [aria-invalid='true']")?.focus();
document.querySelector(".sections [aria-current]")?.scrollIntoView({ block: "nearest", inline: "center" });

// A double click sends once. The form wakes again, in case the answer was a download.
document.addEventListener("submit", (event) => {
  const form = event.target;
  if (form.method !== "post") return;
  if (form.ariaBusy) return event.preventDefault();
  form.ariaBusy = "true";
  setTimeout(() => (form.ariaBusy = null), 4000);
});

document.addEventListener("change", ({ target }) => {
  if (target.type !== "search" && target.form?.matches("[data-submit-on-change]")) target.form.submit();
});

document.addEventListener("focusin", ({ target }) => {
  if (target.matches("[data-select-on-focus]")) target.select();
});
