// Holds back Save while the session has ended: the sign-in page would lose what was typed.

import { find } from "../typed/find.js";

/**
 * @param {HTMLFormElement} form
 * @param {() => void} leaving called as the form is really sent
 */
export function saveWhileSignedIn(form, leaving) {
  const warning = find(form, "#signed-out", HTMLElement);
  const tokenIn = (/** @type {ParentNode} */ page) => find(page, "#editor [name='csrfmiddlewaretoken']", HTMLInputElement);

  form.addEventListener("submit", async (event) => {
    if (event.submitter?.hasAttribute("formtarget")) return;
    event.preventDefault();
    if (form.ariaBusy) return; // the second click of a double click
    const answer = await fetch(location.href, { cache: "no-store" }).catch(() => null);
    const address = answer?.redirected ? new URL(answer.url) : null;
    warning.hidden = !address?.searchParams.has("next");
    if (!warning.hidden) return;
    if (answer?.ok && !address) {
      // Signing in again has changed the token.
      tokenIn(document).value = tokenIn(new DOMParser().parseFromString(await answer.text(), "text/html")).value;
    }
    leaving();
    form.submit();
  });
}
