// Files are sent as soon as they are chosen or dropped.

const form = document.getElementById("upload");

if (form) {
  const input = form.elements.chosen;
  const zone = input.closest(".drop");
  input.addEventListener("change", () => {
    zone.querySelector("progress").hidden = false;
    form.requestSubmit();
  });
  for (const name of ["dragenter", "dragleave", "drop"]) {
    input.addEventListener(name, () => zone.classList.toggle("over", name === "dragenter"));
  }
}
