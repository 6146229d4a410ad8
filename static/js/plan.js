// A tap on the plan places the chosen marker there.

const form = document.querySelector("#placing");
const drawing = form.querySelector(".plan svg");
const { what, source, x, y } = form.elements;

const percent = (part, whole) => Math.min(Math.max((100 * part) / whole, 0), 100).toFixed(1);

drawing.addEventListener("click", ({ clientX, clientY }) => {
  const area = drawing.querySelector(".area");
  const tapped = new DOMPoint(clientX, clientY).matrixTransform(area.getScreenCTM().inverse());
  x.value = percent(tapped.x, area.width.baseVal.value);
  y.value = percent(tapped.y, area.height.baseVal.value);
  source.required = what.value === "new";
  if (source.reportValidity()) form.requestSubmit();
});
