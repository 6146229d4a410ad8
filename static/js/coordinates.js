// Fills in a point's coordinates from the device.
import { filled } from "./dom.js";

const panel = document.querySelector("#locating");
const status = panel.querySelector("[role=status]");
const fields = document.querySelector("#record").elements;
const degrees = new Intl.NumberFormat(document.documentElement.lang, { maximumFractionDigits: 6 });

function found({ coords }) {
  for (const name of ["latitude", "longitude"]) fields[name].value = degrees.format(coords[name]);
  status.textContent = filled(panel.dataset.found, { metres: Math.ceil(coords.accuracy) });
}

// Browsers tell the position only to a site on HTTPS.
if (navigator.geolocation && isSecureContext) {
  fields.latitude.closest(".group").append(panel);
  panel.hidden = false;
  panel.querySelector("button").addEventListener("click", () => {
    status.textContent = panel.dataset.waiting;
    const failed = () => (status.textContent = panel.dataset.failed);
    navigator.geolocation.getCurrentPosition(found, failed, { enableHighAccuracy: true, timeout: 30000 });
  });
}
