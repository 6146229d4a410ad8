"""Plausible noise jobs raise nothing; with one slip they keep their verdict or raise something."""

import copy
import random
from datetime import datetime, timedelta

from calculations.documents import InputError
from calculations.levels import energy_sum
from calculations.noise.documents import NOISE_BANDS
from calculations.registry import calculate
from tests.calculations.noise_documents import survey, weather

A_WEIGHTS = (-39.4, -26.2, -16.1, -8.6, -3.2, 0, 1.2, 1.0, -1.1)
BAND_LIMITS = dict(zip(NOISE_BANDS["octave"], (79, 63, 52, 45, 39, 35, 32, 30, 28), strict=True))


def plausible_reading(dice, character, level, slope, start):
    level += dice.uniform(-1, 1)
    reading = {"LAeq": round(level, 1), "start": start.isoformat(), "duration": 300}
    if character != "steady":
        return reading | {"LAmax": round(level + dice.uniform(3, 14), 1)}
    shape = [-slope * index + dice.uniform(-0.7, 0.7) for index in range(9)]
    shift = level - energy_sum(map(sum, zip(shape, A_WEIGHTS, strict=True)))
    spectrum = {band: round(each + shift, 1) for band, each in zip(BAND_LIMITS, shape, strict=True)}
    return reading | {"spectrum": spectrum}


def plausible_job(dice):
    character, slope = dice.choice(["steady", "fluctuating", "intermittent"]), dice.uniform(2, 5)
    starts = (datetime(2025, 6, 1, 10) + timedelta(minutes=6 * n) for n in range(99))  # noqa: DTZ001
    points = []
    for number in range(dice.randint(1, 2)):
        level = dice.uniform(31, 44)
        quiet = level - dice.uniform(2, 12)
        period = {
            "character": character,
            "origin": "industrial",
            "period": "day",
            "meter_class": 1,
            "instrument_error": 0.7,
            "readings": [
                plausible_reading(dice, character, level, slope, next(starts)) for _ in "123"
            ],
            "background": [plausible_reading(dice, character, quiet, slope, next(starts))],
            "limit": {"LAeq": 40, "LAmax": 55, "spectrum": dict(BAND_LIMITS)},
        }
        if dice.random() < 0.5:
            time = round(dice.uniform(0.5, 3), 2)
            times = dict.fromkeys(BAND_LIMITS if character == "steady" else ["500"], time)
            period["unfurnished_room"] = {"volume": dice.randint(25, 54), "reverberation": times}
        place = {"name": str(number), "room": str(number), "location": "room", "height": 1.2}
        points.append(
            place
            | {"room_area": 15, "wall_distance": 1.5, "window_distance": 2, "periods": [period]}
        )
    return survey(points=points, weather=weather())


def numbers_in(node):
    """Each figure that an engineer types, as its container and its key."""
    for key, value in node.items() if isinstance(node, dict) else enumerate(node):
        if isinstance(value, dict | list) and key not in ("limit", "equipment"):
            yield from numbers_in(value)
        elif isinstance(value, int | float) and key != "meter_class":
            yield node, key


def slip(dice, job):
    period = dice.choice(job["points"])["periods"][0]
    source, background = period["readings"], period["background"]
    kind = dice.choice(["×10", "×1000", "÷10", "rows", "columns", "time"])
    if kind == "rows":
        index = dice.randrange(3)
        source[index], background[0] = background[0], source[index]
    elif kind == "columns":
        rows = [row.get("spectrum", row) for row in source]
        first, second = dice.sample([key for key in rows[0] if key != "start"], 2)
        for row in dice.choice([rows, rows[:1]]):
            row[first], row[second] = row[second], row[first]
    elif kind == "time":
        source[1]["start"] = source[0]["start"]
    else:
        node, key = dice.choice(list(numbers_in(job)))
        node[key] *= {"×10": 10, "×1000": 1000, "÷10": 0.1}[kind]


def outcome(job):
    try:
        result = calculate(job)
    except InputError:
        return "refused"
    return "raised" if any(each.severity != "note" for each in result.findings) else result.verdict


def test_one_slip_keeps_the_verdict_or_is_caught():
    dice, outcomes = random.Random(23337), []
    for _job in range(100):
        job = plausible_job(dice)
        verdict = outcome(job)
        assert verdict not in ("refused", "raised"), calculate(job).findings
        for _slip in range(10):
            slip(dice, slipped := copy.deepcopy(job))
            outcomes.append((verdict, outcome(slipped)))
    caught = sum(now in ("refused", "raised") for _was, now in outcomes)
    missed = [(was, now) for was, now in outcomes if now not in ("refused", "raised", was)]
    print(f"Of {len(outcomes)} slips, {caught} were caught and {len(missed)} changed the verdict")
    # Some give a job that could be real, such as a reading swapped with a close background.
    assert len(missed) <= 0.02 * len(outcomes)
    assert caught >= 0.8 * len(outcomes)
