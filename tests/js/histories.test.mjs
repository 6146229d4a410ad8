import assert from "node:assert/strict";
import { test } from "node:test";
import { isoOf, momentOf, periodsOf, secondsOf, ticksOf, typedTime } from "../../static/js/histories/clock.js";
import { holds, putMark, removeMark } from "../../static/js/histories/edits.js";
import { eventAfter, withSpans } from "../../static/js/histories/events.js";
import { newestOnly } from "../../static/js/histories/newest.js";
import { heldWithin, itemAt, stretched } from "../../static/js/histories/spans.js";

process.env.TZ = "Europe/Berlin"; // whose clocks skip 02:30 on 29 March 2026

const span = (start, end) => ({ start: secondsOf(start), end: secondsOf(end) });
const mark = (minute, words = {}) => ({
  kind: "event",
  start: `2026-03-17T22:${minute}:00`,
  end: `2026-03-17T22:${minute}:30`,
  reason: "",
  name: "",
  ...words,
});

test("a time keeps the site's clock, whatever the device's zone", () => {
  assert.equal(momentOf(secondsOf("2026-03-29T02:30:00")), "29.03.2026 02:30:00");
  assert.equal(isoOf(secondsOf("2026-03-29T02:30:00.100000")), "2026-03-29T02:30:00.100");
});

test("a typed time takes its missing date from the record", () => {
  const read = (text) => isoOf(typedTime(text, secondsOf("2026-12-31T14:00:00")));
  assert.equal(read("23:10"), "2026-12-31T23:10:00");
  assert.equal(read(" 1:10:05,5 "), "2027-01-01T01:10:05.500");
  assert.equal(read("1.1 06:00"), "2027-01-01T06:00:00");
  assert.equal(read("17.03.2025, 24:00"), "2025-03-18T00:00:00");
  for (const text of ["", "23", "25:00", "10:60", "31.04.2026 10:00", "1.13 10:00"]) assert.ok(Number.isNaN(typedTime(text, 0)), text);
});

test("ticks are round times, and midnight bears its date", () => {
  const labels = (start, end) => ticksOf(span(start, end), 4).map(({ label }) => label);
  assert.deepEqual(labels("2026-03-17T14:00", "2026-03-18T13:00"), ["18:00", "18.03", "06:00", "12:00"]);
  assert.deepEqual(labels("2026-03-17T22:00:01", "2026-03-17T22:00:19"), ["22:00:05", "22:00:10", "22:00:15"]);
});

test("a view that starts after midnight is in the night of the evening before", () => {
  assert.deepEqual(periodsOf(span("2026-03-18T01:00", "2026-03-18T08:00"), [7 * 3600, 23 * 3600]), [
    { period: "night", ...span("2026-03-17T23:00", "2026-03-18T07:00") },
    { period: "day", ...span("2026-03-18T07:00", "2026-03-18T23:00") },
  ]);
});

test("zooming keeps the time under the pointer, and stays within the record", () => {
  const whole = { start: 0, end: 100 };
  assert.deepEqual(stretched(whole, 0.5, 20), { start: 10, end: 60 });
  assert.deepEqual(heldWithin({ start: 90, end: 120 }, whole, 10), { start: 70, end: 100 });
  assert.deepEqual(heldWithin({ start: 49, end: 51 }, whole, 10), { start: 45, end: 55 });
  assert.deepEqual(heldWithin({ start: -50, end: 500 }, whole, 200), whole);
});

test("a press finds the nearest item, and a short one inside a long one", () => {
  const [long, one, other] = [[0, 1000], [500, 502], [508, 509]].map(([start, end]) => ({ span: { start, end } }));
  const found = [100, 503, 507, 1006].map((time) => itemAt([long, one, other], time, 5));
  assert.deepEqual(found, [long, one, other, undefined]);
});

test("an edit that is made twice changes the marks once, and keeps those of others", () => {
  const [own, renamed, foreign] = [mark(10), mark(10, { name: "Train" }), mark(20)];
  const twice = (edit, marks) => edit(edit({ marks })).marks;
  assert.deepEqual(twice(putMark(own), [foreign]), [foreign, own]);
  assert.deepEqual(twice(putMark(renamed, own), [own, foreign]), [foreign, renamed]);
  assert.deepEqual(twice(putMark(own, own), [own, foreign]), [own, foreign]);
  assert.deepEqual(twice(removeMark(own), [own, foreign]), [foreign]);
});

test("a state holds a change however its figures are spelled", () => {
  const state = { rate: "events", marks: [mark(10)], find_events: { threshold: 56.5, shortest: 10, gap: 0 } };
  assert.ok(holds(state, { find_events: { threshold: "56,5", shortest: "10", gap: "0" } }));
  assert.ok(holds(state, { marks: [mark(10, { start: "2026-03-17T22:10:00.000" })] }));
  for (const values of [{ find_events: {} }, { marks: [] }, { marks: [mark(11)] }, { rate: "source" }]) assert.ok(!holds(state, values));
});

test("stepping goes on from an event that has been dropped, and round the ends", () => {
  const events = withSpans([
    { start: "2026-03-17T22:00:00", duration: 20, LAE: 80, LAmax: 79 },
    { start: "2026-03-17T22:10:00", duration: 90, LAE: 90, LAmax: 75 },
  ]);
  const step = (how, from) => events.indexOf(eventAfter(events, how, secondsOf(`2026-03-17T22:${from}:00`)));
  assert.deepEqual([step("next", "05"), step("previous", "05"), step("next", "10"), step("previous", "00")], [1, 0, 0, 1]);
  assert.deepEqual([step("loudest", "05"), step("longest", "05")], [0, 1]);
});

test("of many questions the newest is asked next, and a withdrawn one is not shown", async () => {
  const [answers, shown] = [[], []];
  const ask = newestOnly(
    (question) => new Promise((resolve) => answers.push(() => resolve(question))),
    (answer, isStale) => shown.push([answer, isStale]),
  );
  const answerNext = async () => {
    answers.shift()();
    await new Promise(setImmediate);
  };
  for (const question of [1, 2, 3]) ask(question);
  await answerNext();
  await answerNext();
  ask(4);
  ask(null);
  await answerNext();
  assert.deepEqual(shown, [[1, true], [3, false]]);
  assert.deepEqual(answers, []);
});
