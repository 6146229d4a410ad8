// Files are sent as soon as they are chosen or dropped.

for (const zone of document.querySelectorAll("#upload .drop")) {
  const input = zone.querySelector("input");
  input.addEventListener("change", () => {
    zone.querySelector("progress").hidden = false;
    input.form.requestSubmit();
  });
  for (const name of ["dragenter", "dragleave", "drop"]) {
    input.addEventListener(name, () => zone.classList.toggle("over", name === "dragenter"));
  }
}
