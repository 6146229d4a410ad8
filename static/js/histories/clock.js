// Times are seconds by the site's clock. Treating that clock as UTC keeps the device's zone out.

/** @import { Span } from "./types.js" */

const [MINUTE, HOUR, DAY] = [60, 3600, 86400];
const TICK_STEPS = [
  ...[1, 2, 5, 10, 15, 30],
  ...[1, 2, 5, 10, 15, 30].map((count) => count * MINUTE),
  ...[1, 2, 3, 6, 12].map((count) => count * HOUR),
  ...[1, 2, 5, 10, 30].map((count) => count * DAY),
];

/** @param {string} text such as 2026-03-17T22:00:00; NaN if it is no time */
export const secondsOf = (text) => Date.parse(`${text}Z`) / 1000;

/** @param {number} time */
export const isoOf = (time) => new Date(Math.round(time * 1000)).toISOString().replace(/(\.000)?Z$/, "");

/** @type {(written: { start: string, end: string }) => Span} */
export const spanOf = ({ start, end }) => ({ start: secondsOf(start), end: secondsOf(end) });

/** @type {(span: Span) => { start: string, end: string }} */
export const written = ({ start, end }) => ({ start: isoOf(start), end: isoOf(end) });

/** @param {number} time */
export const dateOf = (time) => isoOf(time).slice(0, 10).split("-").reverse().join(".");

/** @param {number} time */
export const timeOf = (time) => isoOf(time).slice(11, 19);

/** @param {Span} span */
export function spanInWords({ start, end }) {
  const until = dateOf(start) === dateOf(end) ? "–" : ` – ${dateOf(end)}, `;
  return `${dateOf(start)}, ${timeOf(start)}${until}${timeOf(end)}`;
}

/**
 * Lists round times within a span. Midnight is labelled with its date.
 * @param {Span} span
 * @param {number} most
 */
export function ticksOf({ start, end }, most) {
  const step = TICK_STEPS.find((each) => (end - start) / each <= most) ?? Math.ceil((end - start) / most / DAY) * DAY;
  const ticks = [];
  for (let time = Math.ceil(start / step) * step; time <= end; time += step) {
    const label = time % DAY ? timeOf(time).slice(0, step < MINUTE ? 8 : 5) : dateOf(time).slice(0, 5);
    ticks.push({ time, label });
  }
  return ticks;
}

/**
 * Lists the days and nights that a span touches, each whole.
 * @param {Span} span
 * @param {[number, number]} day its start and end, in seconds from midnight
 */
export function periodsOf({ start, end }, [morning, evening]) {
  const periods = [];
  for (let midnight = Math.floor((start - morning) / DAY) * DAY; midnight + morning < end; midnight += DAY) {
    periods.push({ period: "day", start: midnight + morning, end: midnight + evening });
    periods.push({ period: "night", start: midnight + evening, end: midnight + DAY + morning });
  }
  return periods.filter((each) => each.start < end && start < each.end);
}
