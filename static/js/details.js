// A measurement's details: its name follows its description, and its period its start.

const LONGEST_NAME = 60; // as Measurement.name cuts it

function offerName(label) {
  const about = label.form.elements[label.dataset.offeredFrom];
  const offer = () => {
    const line = about.value.trim().split("\n")[0].replace(/[ .]+$/, "");
    label.placeholder = line.length > LONGEST_NAME ? `${line.slice(0, LONGEST_NAME - 1)}…` : line;
  };
  about.addEventListener("input", offer);
  offer();
}

function followStart(start) {
  const { dayStarts, dayEnds } = start.dataset;
  const boxes = [...document.getElementsByName("setup.periods")];

  function periodsByTime() {
    const visits = [...start.form.querySelectorAll("[name=visits]:checked")];
    if (visits.length) return visits.flatMap((visit) => visit.dataset.periods.split(" "));
    const clock = start.value.slice(11);
    return clock ? [dayStarts <= clock && clock < dayEnds ? "day" : "night"] : [];
  }

  // A form that comes back with an error may already have been ticked by hand.
  let follows = boxes.every((box) => !box.checked || periodsByTime().includes(box.value));
  start.form.addEventListener("input", ({ target }) => {
    if (boxes.includes(target)) follows = false;
    if (!follows || (target !== start && target.name !== "visits")) return;
    const periods = periodsByTime();
    if (periods.length) for (const box of boxes) box.checked = periods.includes(box.value);
  });
}

document.querySelectorAll("[data-offered-from]").forEach(offerName);
document.querySelectorAll("[data-day-starts]").forEach(followStart);
