// Stepping through a history's events.

/** @import { NoiseEvent, SentEvent } from "./types.js" */

import { secondsOf } from "./clock.js";

/** @type {(sent: SentEvent[]) => NoiseEvent[]} */
export const withSpans = (sent) =>
  sent.map((each) => ({ ...each, span: { start: secondsOf(each.start), end: secondsOf(each.start) + each.duration } }));

/** @type {(events: NoiseEvent[], size: (event: NoiseEvent) => number) => NoiseEvent | undefined} */
const greatest = (events, size) => events.reduce((most, each) => (size(each) > size(most) ? each : most), events[0]);

/**
 * Finds the event that a step leads to. After the last comes the first again.
 * @param {NoiseEvent[]} events in order of time
 * @param {string | undefined} step
 * @param {number} from the start of the event that was last looked at, which may since have been dropped
 * @returns {NoiseEvent | undefined}
 */
export function eventAfter(events, step, from) {
  if (step === "loudest") return greatest(events, (each) => each.LAmax ?? each.LAE);
  if (step === "longest") return greatest(events, (each) => each.duration);
  if (step === "next") return events.find(({ span }) => span.start > from) ?? events[0];
  return events.filter(({ span }) => span.start < from).at(-1) ?? events.at(-1);
}
