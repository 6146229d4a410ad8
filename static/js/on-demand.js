// Fills a [data-load] element from the server: at once, when it is opened, or when it is seen.

const placeholders = new WeakMap();
let queue = Promise.resolve();

async function fill(place, url) {
  if (!placeholders.has(place)) placeholders.set(place, place.innerHTML);
  place.innerHTML = placeholders.get(place);
  place.dataset.asked = url;
  const response = await fetch(url, { redirect: "error" }).catch(() => null);
  const html = response?.ok ? await response.text().catch(() => null) : null;
  if (place.dataset.asked !== url) return;
  if (html === null) {
    place.querySelector("[data-loading]").hidden = true;
    place.querySelector("[data-failed]").hidden = false;
    return;
  }
  place.innerHTML = html;
  document.dispatchEvent(new Event("results-changed"));
  if (place.querySelector("#outdated")) document.querySelector("#decision details")?.setAttribute("open", "");
}

// One at a time, so that a long list does not take all of the server's workers.
function load(place) {
  const url = place?.dataset.load;
  if (!url) return;
  delete place.dataset.load;
  queue = queue.then(() => fill(place, url));
}

const watcher = new IntersectionObserver((entries) => {
  for (const entry of entries) if (entry.isIntersecting) load(entry.target);
});
for (const place of document.querySelectorAll("[data-when='seen']")) watcher.observe(place);
document.querySelectorAll("[data-when='now']").forEach(load);
document.addEventListener("toggle", ({ target }) => load(target.querySelector("[data-when='opened']")), true);
document.addEventListener("wanted", ({ target }) => load(target.querySelector("[data-load]")));

document.addEventListener("change", ({ target }) => {
  if (!target.dataset.loadsInto) return;
  const place = document.getElementById(target.dataset.loadsInto);
  place.hidden = !target.value;
  if (target.value) fill(place, target.value);
});

document.addEventListener("click", ({ target }) => {
  const place = target.closest("[data-failed] button")?.closest("[data-asked]");
  if (place) fill(place, place.dataset.asked);
});
