"""Plausible jobs raise nothing. With one slip they keep their outcome, or raise something.

`pytest -s` prints the shares.
"""

import copy
import random
from collections import Counter

import pytest

from calculations.documents import InputError
from calculations.findings import Severity
from calculations.registry import calculate
from tests.calculations import building_jobs as jobs

FACTORS = (10, 1000, 0.1)
FLOORS = {  # of the slips that are harmless or caught
    jobs.impact_measurement: 0.95,
    jobs.impact_rating: 0.95,
    jobs.airborne_measurement: 0.95,
    jobs.airborne_rating: 0.95,
    jobs.floor_covering: 0.95,
    jobs.bare_floor: 0.95,
    jobs.sound_power: 0.95,
    jobs.simplified_prediction: 0.9,
    jobs.detailed_prediction: 0.85,
}


def alarms(result):
    return [each.key for each in result.findings if each.severity != Severity.NOTE]


def is_unchanged(before, after):
    """The verdict; where there is none, each rating within 1 dB."""
    if before.verdict:
        return before.verdict == after.verdict
    names = ("rating", "standardized_rating", "delta_Lw", "covered_rating", "LWA")
    names += ("normalized", "standardized")
    pairs = [(getattr(before, n), getattr(after, n)) for n in names if hasattr(before, n)]
    return all(abs(getattr(a, "rating", a) - getattr(b, "rating", b)) <= 1 for a, b in pairs)


def places(part, name=""):
    """Each number and each spectrum: its field's name, what holds it, and its key there."""
    for key, value in part.items() if isinstance(part, dict) else enumerate(part):
        field = key if isinstance(key, str) else name
        if isinstance(value, dict | list) and not is_spectrum(value):
            yield from places(value, field)
        elif not isinstance(value, str) and field != "grade":
            yield field, part, key


def is_spectrum(value):
    return isinstance(value, dict) and "500" in value


def with_a_slip(rng, sound):
    """Each field is as likely as any other, however many figures it holds."""
    job = copy.deepcopy(sound)
    found = list(places(job))
    field = rng.choice(sorted({name for name, _holder, _key in found}))
    _name, holder, key = rng.choice([each for each in found if each[0] == field])
    value, factor = holder[key], rng.choice(FACTORS)
    if not is_spectrum(value):
        holder[key] = round(value * factor, 6)
        return job, f"{field} ×{factor}"
    others = [each for each in found if each[0] != field and is_spectrum(each[1][each[2]])]
    kind = rng.choice(["cell", "cell", "row", "columns", *["rows"] * bool(others)])
    if kind == "rows":
        name, other, other_key = rng.choice(others)
        holder[key], other[other_key] = other[other_key], value
        return job, f"{field} ↔ {name}"
    first, second = rng.sample(list(value), 2)
    if kind == "columns":
        for row in holder if isinstance(holder, list) else [value]:
            row[first], row[second] = row[second], row[first]
        return job, f"{field} columns"
    for band in [first] if kind == "cell" else value:
        value[band] = round(value[band] * factor, 6)
    return job, f"{field} {kind} ×{factor}"


@pytest.mark.parametrize("job", jobs.JOBS)
def test_plausible_jobs_raise_nothing(job):
    rng = random.Random(1)
    assert [found for _ in range(100) if (found := alarms(calculate(job(rng))))] == []


@pytest.mark.parametrize("job", jobs.JOBS)
def test_a_slip_is_harmless_or_caught(job):
    rng, outcomes, missed = random.Random(2), Counter(), Counter()
    for _ in range(30):
        sound = job(rng)
        before = calculate(sound)
        for _ in range(10):
            slipped, slip = with_a_slip(rng, sound)
            try:
                after = calculate(slipped)
            except InputError:
                outcomes["refused"] += 1
                continue
            if alarms(after):
                outcomes["raised"] += 1
            elif is_unchanged(before, after):
                outcomes["harmless"] += 1
            else:
                missed[slip] += 1
    share = 1 - missed.total() / (outcomes.total() + missed.total())
    print(f"{job.__name__}: {share:.1%}, {dict(outcomes)}, missed {dict(missed)}")
    assert share >= FLOORS[job]
