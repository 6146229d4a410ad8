// Brings each excerpt's first guess into sight, and keeps the meanings shown in step with the lists.

for (const frame of document.querySelectorAll("#guesses .file-rows")) {
  const box = frame.getBoundingClientRect();
  const column = frame.querySelector("thead .guessed")?.getBoundingClientRect();
  if (column && column.right > box.right) frame.scrollLeft = column.right - box.right + 24;
  const cell = frame.querySelector("tbody .guessed")?.getBoundingClientRect();
  if (cell && cell.bottom > box.bottom) frame.scrollTop = cell.top - box.top - box.height / 2;
}

/** @param {EventTarget | null} list */
function showChoiceOf(list) {
  if (!(list instanceof HTMLSelectElement)) return;
  const token = list.parentElement?.dataset.token;
  const places = list.closest("section")?.querySelectorAll(`[data-meaning-of="${token}"]`);
  for (const place of places ?? []) place.textContent = list.selectedOptions[0]?.text ?? "";
}

document.querySelector("#guesses")?.addEventListener("change", (event) => {
  showChoiceOf(event.target);
});

const refusal = document.querySelector("#guesses .errorlist");
if (refusal) {
  document.querySelectorAll("#guesses select").forEach(showChoiceOf);
  refusal.scrollIntoView({ block: "center" });
}
