// htmx leaves a page as it is when the server answers 503, and says nothing. This says why.

export function tellOfUnavailability() {
  const notice = Object.assign(document.createElement("p"), { className: "notice warning" });
  notice.setAttribute("role", "alert");

  document.addEventListener("htmx:afterRequest", (event) => {
    const { xhr, successful } = /** @type {CustomEvent} */ (event).detail;
    if (successful) notice.remove();
    if (xhr.status !== 503 || xhr.getResponseHeader("Content-Type") !== "application/json") return;
    notice.textContent = JSON.parse(xhr.responseText).detail;
    if (!notice.isConnected) document.querySelector("main")?.prepend(notice);
  });
}
