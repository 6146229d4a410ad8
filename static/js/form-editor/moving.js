// Moves the rows of a list by their grips: with a mouse, a finger or the arrow keys.

const EDGE = 70; // px from the top or the foot of the view, where dragging scrolls
const SCROLL_STEP = 12; // px a frame

/**
 * Moves a row by one place. Its neighbour is what moves, so the focus and the pointer stay put.
 * @param {HTMLElement} row
 * @param {number} step -1 for up, 1 for down
 * @returns {boolean} whether there was room
 */
export function shift(row, step) {
  const neighbour = step < 0 ? row.previousElementSibling : row.nextElementSibling;
  if (!neighbour) return false;
  if (step < 0) row.after(neighbour);
  else row.before(neighbour);
  return true;
}

/** @param {Element | null} row */
function middleOf(row) {
  const box = row?.getBoundingClientRect();
  return box ? box.top + box.height / 2 : Number.NaN;
}

/**
 * @param {HTMLElement} row
 * @param {HTMLElement} grip
 * @param {PointerEvent} pressed
 * @param {() => number} foot where the view ends, above whatever covers it
 * @param {() => void} dropped
 */
function drag(row, grip, pressed, foot, dropped) {
  const dragging = new AbortController();
  const { signal } = dragging;
  let y = pressed.clientY;

  function follow() {
    while (y < middleOf(row.previousElementSibling)) shift(row, -1);
    while (y > middleOf(row.nextElementSibling)) shift(row, 1);
  }

  function scroll() {
    if (signal.aborted) return;
    if (y < Math.min(EDGE, pressed.clientY) && row.previousElementSibling) scrollBy(0, -SCROLL_STEP);
    if (y > Math.max(foot() - EDGE, pressed.clientY) && row.nextElementSibling) scrollBy(0, SCROLL_STEP);
    follow();
    requestAnimationFrame(scroll);
  }

  /** @param {PointerEvent} event */
  function move(event) {
    y = event.clientY;
    follow();
  }

  function drop() {
    dragging.abort();
    row.classList.remove("dragged");
    dropped();
  }

  row.classList.add("dragged");
  grip.setPointerCapture(pressed.pointerId);
  grip.addEventListener("pointermove", move, { signal });
  grip.addEventListener("lostpointercapture", drop, { signal });
  requestAnimationFrame(scroll);
}

/**
 * @param {HTMLElement} list
 * @param {() => number} foot
 * @param {(row: HTMLElement) => void} moved
 */
export function makeMovable(list, foot, moved) {
  /** @param {Event} event */
  function gripped({ target }) {
    const grip = target instanceof Element && target.closest("[data-grip]");
    return grip instanceof HTMLElement && grip.parentElement ? { grip, row: grip.parentElement } : null;
  }

  list.addEventListener("pointerdown", (event) => {
    const held = gripped(event);
    if (!held || event.button) return;
    const before = held.row.previousElementSibling;
    drag(held.row, held.grip, event, foot, () => {
      if (held.row.previousElementSibling !== before) moved(held.row);
    });
  });

  list.addEventListener("keydown", (event) => {
    const held = gripped(event);
    const step = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    if (!held || !step) return;
    event.preventDefault();
    if (shift(held.row, step)) moved(held.row);
    held.grip.scrollIntoView({ block: "nearest" });
  });
}
