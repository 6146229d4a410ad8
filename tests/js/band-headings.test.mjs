import assert from "node:assert/strict";
import { test } from "node:test";
import { continuesBands } from "../../static/js/mapping/band-headings.js";

const continues = (first, hertz, heading, next) =>
  continuesBands({ heading: first, hertz }, { heading, hertz: next });

test("bands go on under their own frequencies, however those are spelled", () => {
  for (const heading of ["1000", "1 000 Гц", "1k", "1 кГц", "1", "1 тыс.", "П1000"]) {
    assert.ok(continues("Уровни, дБ 31,5", 31.5, heading, 1000), heading);
  }
  assert.ok(continues("1k", 1000, "1k25", 1250));
});

test("after frequencies, any other heading ends the bands", () => {
  for (const heading of ["Общ.", "Σ", "Рез-т", "LA", "L90", "", "8000"]) {
    assert.ok(!continues("L63", 63, heading, 16000), heading);
  }
});

test("columns that are only numbered go on while their headings are alike", () => {
  assert.ok(continues("Полосы К1", 125, "К12", 250));
  assert.ok(continues("1", 1000, "3", 4000));
  assert.ok(continues("", 125, "", 250));
  for (const heading of ["Общий", "L90", "Рез-т", ""]) {
    assert.ok(!continues("К1", 125, heading, 250), heading);
  }
});

test("columns that are named in words end at a total", () => {
  assert.ok(continues("низ", 125, "верх", 250));
  for (const heading of ["Сумма", "Total", "дБА", "LAeq", "Σ"]) {
    assert.ok(!continues("низ", 125, heading, 250), heading);
  }
});
