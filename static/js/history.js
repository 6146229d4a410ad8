// Dragging across a time history fills in the interval's start and end.

const form = document.getElementById("interval");
const plot = form.querySelector("svg");
const selection = plot.querySelector(".selection");
const { start, end } = form.elements;

// The times are the site's wall clock. Reading them as UTC keeps the device's zone out of it.
const seconds = (text) => Date.parse(`${text}Z`) / 1000;
const spelled = (time) => new Date(time * 1000).toISOString().slice(0, 19);
const first = seconds(plot.dataset.start);
const length = seconds(plot.dataset.end) - first;

function timeAt(event) {
  const { left, width } = plot.getBoundingClientRect();
  return Math.round(first + length * Math.min(Math.max((event.clientX - left) / width, 0), 1));
}

function showSelection() {
  const [from, to] = [start, end].map((input) => ((seconds(input.value) - first) / length) * 1000);
  selection.setAttribute("x", from || 0);
  selection.setAttribute("width", to > from ? to - from : 0);
}

let anchor = 0;
plot.addEventListener("pointerdown", (event) => {
  anchor = timeAt(event);
  plot.setPointerCapture(event.pointerId);
});
plot.addEventListener("pointermove", (event) => {
  if (!plot.hasPointerCapture(event.pointerId)) return;
  start.value = spelled(Math.min(anchor, timeAt(event)));
  end.value = spelled(Math.max(anchor, timeAt(event)));
  showSelection();
});
form.addEventListener("input", showSelection);
