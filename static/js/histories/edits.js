// Changes to a history. Each is worked out from the stored state, so it can be tried again on a newer one.

/** @import { Edit, Mark, State, Values } from "./types.js" */

import { spanOf } from "./clock.js";
import { sameSpan } from "./spans.js";

/** @type {(one: Mark, other: Mark) => boolean} */
export const sameMark = (one, other) =>
  one.kind === other.kind && one.reason === other.reason && one.name === other.name && sameSpan(spanOf(one), spanOf(other));

/**
 * Adds a mark, in place of `former` if that is given. One that is there already is not doubled.
 * @type {(mark: Mark, former?: Mark | null) => Edit}
 */
export const putMark = (mark, former) => (state) => {
  const marks = state.marks.filter((each) => sameMark(each, mark) || !(former && sameMark(each, former)));
  return { marks: marks.some((each) => sameMark(each, mark)) ? marks : [...marks, mark] };
};

/** @type {(mark: Mark) => Edit} */
export const removeMark = (mark) => (state) => ({ marks: state.marks.filter((each) => !sameMark(each, mark)) });

/** @param {string | number} typed with a decimal comma or point */
export const numberOf = (typed) => (String(typed).trim() ? Number(String(typed).replace(",", ".")) : Number.NaN);

/** @type {(state: State) => Required<Values>} */
export const valuesOf = ({ rate, marks, find_events }) => ({ rate, marks, find_events: find_events ?? {} });

/**
 * Says whether the state has these values already.
 * @type {(state: State, values: Values) => boolean}
 */
export function holds(state, values) {
  const stored = valuesOf(state);
  const { rate, marks, find_events: finder } = { ...stored, ...values };
  const figures = Object.keys({ ...finder, ...stored.find_events });
  return (
    rate === stored.rate &&
    marks.length === stored.marks.length &&
    marks.every((each, index) => sameMark(each, stored.marks[index])) &&
    figures.every((name) => numberOf(finder[name]) === stored.find_events[name])
  );
}
