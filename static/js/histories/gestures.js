// What a mouse, fingers, the keys and the buttons do to the chart.

/**
 * @import { Chart } from "./chart.js"
 * @import { Span } from "./types.js"
 *
 * @typedef {object} Selecting
 * @property {(span: Span, isAdjusted: boolean) => void} drag `isAdjusted` if an edge of the selection was taken
 * @property {(time: number, reach: number) => void} press
 * @property {() => void} clear
 */

import { find } from "../typed/find.js";
import { onPress } from "./showing.js";
import { clamped, lengthOf, middleOf, moved, sameSpan } from "./spans.js";

const SHORTEST_DRAG = 6; // px; less is a press
const SCROLLING_MS = 300;
const WHEEL_LINE = 30; // px
/** @type {Record<string, string>} */
const MOVE_OF_KEY = { ArrowLeft: "earlier", ArrowRight: "later", "+": "in", "=": "in", "-": "out", Home: "all" };

/** @param {PointerEvent} event */
const reachOf = ({ pointerType }) => (pointerType === "touch" ? 14 : 6);

/** @type {(chart: Chart, selecting: Selecting) => void} */
export function followGestures(chart, selecting) {
  followPointers(chart, selecting);
  followWheel(chart);
  followOverview(chart);
  onPress(find(document, "#zooming", HTMLElement), ({ dataset }) => move(chart, dataset.move));
  chart.plot.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key === "Enter") selecting.drag(chart.view, false);
    else if (event.key === "Escape") selecting.clear();
    else if (event.key in MOVE_OF_KEY) move(chart, MOVE_OF_KEY[event.key]);
    else return;
    event.preventDefault();
  });
}

/** @type {(chart: Chart, how: string | undefined) => void} */
function move(chart, how) {
  const { view, overlays } = chart;
  if (how === "all") chart.show(chart.whole);
  else if (how === "out") chart.zoom(2);
  else if (how === "in") chart.zoom(1 / 2, clamped(middleOf(overlays.selection ?? view), view.start, view.end));
  else chart.show(moved(view, (lengthOf(view) / 3) * (how === "later" ? 1 : -1)));
}

/**
 * One pointer selects, or moves the chart with Shift. Two fingers zoom and move it.
 * @type {(chart: Chart, selecting: Selecting) => void}
 */
function followPointers(chart, selecting) {
  const { plot } = chart;
  /** @type {Map<number, { x: number, firstX: number, time: number }>} */
  const down = new Map();
  let gesture = { kind: "press", anchor: 0, isAdjusted: false };

  /** @param {PointerEvent} event @returns {number | undefined} the other edge of the selection */
  function edgeOpposite(event) {
    const [time, { selection }] = [chart.timeAt(event.clientX), chart.overlays];
    if (!selection) return undefined;
    const [near, far] = time < middleOf(selection) ? [selection.start, selection.end] : [selection.end, selection.start];
    return Math.abs(near - time) <= reachOf(event) * chart.secondsPerPixel ? far : undefined;
  }

  // Each finger keeps the time that it first touched.
  function holdUnderPointers() {
    const [one, other] = down.values();
    const apart = other ? Math.abs(one.x - other.x) : 0;
    if (apart > SHORTEST_DRAG) chart.zoom(Math.abs(one.time - other.time) / apart / chart.secondsPerPixel);
    chart.show(moved(chart.view, one.time - chart.timeAt(one.x)));
  }

  plot.addEventListener("pointerdown", (event) => {
    if (event.button > 0) return;
    const [time, edge] = [chart.timeAt(event.clientX), edgeOpposite(event)];
    down.set(event.pointerId, { x: event.clientX, firstX: event.clientX, time });
    for (const each of down.values()) each.time = chart.timeAt(each.x);
    const kind = down.size > 1 || event.shiftKey ? "move" : "press";
    gesture = { kind, anchor: edge ?? time, isAdjusted: edge !== undefined };
    plot.setPointerCapture(event.pointerId);
  });

  plot.addEventListener("pointermove", (event) => {
    const [pointer, time] = [down.get(event.pointerId), chart.timeAt(event.clientX)];
    chart.pointAt(time);
    if (!pointer) return plot.classList.toggle("at-edge", edgeOpposite(event) !== undefined);
    pointer.x = event.clientX;
    if (gesture.kind === "press" && Math.abs(pointer.x - pointer.firstX) > Math.max(SHORTEST_DRAG, reachOf(event))) gesture.kind = "select";
    if (gesture.kind === "move") holdUnderPointers();
    if (gesture.kind === "select") {
      selecting.drag({ start: Math.min(gesture.anchor, time), end: Math.max(gesture.anchor, time) }, gesture.isAdjusted);
    }
  });

  plot.addEventListener("pointerup", (event) => {
    const pointer = down.get(event.pointerId);
    if (pointer && gesture.kind === "press") selecting.press(pointer.time, reachOf(event) * chart.secondsPerPixel);
  });
  // This also comes when the browser takes a finger to scroll the page.
  plot.addEventListener("lostpointercapture", ({ pointerId }) => down.delete(pointerId));
  plot.addEventListener("pointerleave", () => chart.pointAt(null));
  // Else two fingers that drift up or down would scroll the page.
  plot.addEventListener("touchmove", (event) => event.touches.length > 1 && event.cancelable && event.preventDefault());
}

/** @param {Chart} chart */
function followWheel(chart) {
  let scrolledAt = Number.NEGATIVE_INFINITY;
  addEventListener("wheel", ({ defaultPrevented, timeStamp }) => (scrolledAt = defaultPrevented ? scrolledAt : timeStamp));
  chart.plot.addEventListener("wheel", (event) => {
    if (event.timeStamp - scrolledAt < SCROLLING_MS) return; // the chart only passed under the pointer
    const scale = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : WHEEL_LINE;
    const [across, down] = (event.shiftKey ? [event.deltaX || event.deltaY, 0] : [event.deltaX, event.deltaY]).map((each) => each * scale);
    const isPinch = event.ctrlKey; // as a touchpad reports one
    if (Math.abs(across) > Math.abs(down)) chart.show(moved(chart.view, across * chart.secondsPerPixel));
    else if (down > 0 && !isPinch && sameSpan(chart.view, chart.whole)) return; // the page scrolls
    else chart.zoom(Math.exp(clamped(down * (isPinch ? 0.01 : 0.003), -1, 1)), chart.timeAt(event.clientX));
    event.preventDefault();
  });
}

/**
 * Pressing or dragging in the overview brings that time to the chart's middle.
 * @param {Chart} chart
 */
function followOverview(chart) {
  const { overview } = chart;
  const centre = (/** @type {MouseEvent} */ { clientX }) => chart.show(moved(chart.view, chart.timeAt(clientX, chart.whole) - middleOf(chart.view)));
  overview.addEventListener("pointerdown", ({ pointerId }) => overview.setPointerCapture(pointerId));
  overview.addEventListener("pointermove", (event) => overview.hasPointerCapture(event.pointerId) && centre(event));
  overview.addEventListener("click", centre);
}
