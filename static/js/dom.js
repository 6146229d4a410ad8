export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function button(label, onClick, className = "button") {
  const made = element("button", { type: "button", className }, label);
  made.addEventListener("click", onClick);
  return made;
}

// Wording comes translated from the page, with `{names}` to fill in.
export const filled = (wording, values) => wording.replace(/\{(\w+)\}/g, (_, name) => values[name]);
