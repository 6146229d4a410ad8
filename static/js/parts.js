// The list of parts on the Protocol tab, and the layout that suits those ticked.

const form = document.querySelector("#submission");
const all = form.querySelector("#all-parts");
const boxes = [...form.querySelectorAll("[name='parts']")];

function tablesOf(box) {
  const row = box.closest("li");
  return Number(row.querySelector("[data-tables]")?.dataset.tables ?? row.dataset.points);
}

function suggestLayout(tables) {
  const suits = tables > Number(form.dataset.mostTables) ? "summary" : "full";
  const radio = form.querySelector(`[name='layout'][value='${suits}']`);
  if (!radio) return;
  radio.closest(".field").hidden = !tables;
  if ("layoutIsStated" in form.dataset) return;
  radio.checked = true;
  const option = radio.closest("div");
  if (option.previousElementSibling) option.parentElement.prepend(option);
}

function refresh() {
  const ticked = boxes.filter((box) => box.checked);
  all.checked = ticked.length === boxes.length;
  for (const box of ticked) box.closest("li").dispatchEvent(new Event("wanted", { bubbles: true }));
  suggestLayout(ticked.reduce((sum, box) => sum + tablesOf(box), 0));
}

if (all) {
  all.parentElement.hidden = false;
  form.addEventListener("change", ({ target }) => {
    if (target.name === "layout") form.dataset.layoutIsStated = "";
    if (target === all) for (const box of boxes) box.checked = box.disabled || all.checked;
    refresh();
  });
  document.addEventListener("results-changed", refresh);
  refresh();
}
