// Brings the first guessed cell of each wide or long excerpt into sight, and a refused field too.

for (const frame of document.querySelectorAll("#guesses .file-rows")) {
  const box = frame.getBoundingClientRect();
  const column = frame.querySelector("thead .guessed")?.getBoundingClientRect();
  if (column && column.right > box.right) frame.scrollLeft = column.right - box.right + 24;
  const cell = frame.querySelector("tbody .guessed")?.getBoundingClientRect();
  if (cell && cell.bottom > box.bottom) frame.scrollTop = cell.top - box.top - box.height / 2;
}

document.querySelector("#guesses .errorlist")?.scrollIntoView({ block: "center" });
