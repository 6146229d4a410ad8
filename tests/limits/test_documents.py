"""Calculation documents that are too large, or wrong throughout."""

import pytest

from calculations.documents import InputError
from calculations.equipment import Instrument
from calculations.registry import calculate

READING = {"LAeq": 40}


def problems_of(document):
    with pytest.raises(InputError) as refusal:
        calculate(document)
    assert len(str(refusal.value)) < 10_000
    return refusal.value.problems


def noise(**values):
    usual = {"period": "day", "character": "fluctuating", "origin": "road", "meter_class": 1}
    return {"method": "noise", **usual, **values}


def test_a_list_is_counted_before_its_entries_are_read():
    problems = problems_of({"method": "noise_survey", "points": [1] * 500_000})
    assert list(problems) == ["points"]
    assert "at most 2000" in problems["points"]


def test_an_object_is_counted_before_its_keys_are_read():
    spectrum = dict.fromkeys(map(str, range(100_000)), 40)
    problems = problems_of(noise(readings=[READING, {"spectrum": spectrum}]))
    assert problems == {"readings/1/spectrum": "An object should have at most 100 keys"}


def test_a_few_bad_entries_are_all_named():
    problems = problems_of(noise(readings=[{"LAeq": "x"}, READING, {"LAeq": "y"}]))
    assert list(problems) == ["readings/0/LAeq", "readings/2/LAeq"]


def test_reading_stops_once_there_are_enough_problems_to_list():
    with pytest.raises(InputError) as refusal:
        calculate(noise(readings=[READING, *[{"events": ["x"] * 10_000}] * 100]))
    *paths, last = refusal.value.problems
    assert paths == [f"readings/1/events/{place}" for place in range(50)]
    assert refusal.value.problems[last] == "Only the first 50 problems are listed"
    assert refusal.value.__context__.error_count() == 51


def test_an_invented_key_is_not_quoted_whole():
    assert list(problems_of(noise(readings=[READING], **{"k" * 10**6: 1}))) == ["k" * 80 + "…"]


def test_a_stored_document_is_not_held_to_a_later_limit():
    certificate = {"valid_from": "2025-01-01", "valid_to": "2025-12-31"}
    instrument = {"name": "Шумомер", "kind": "meter", "certificates": [certificate] * 1001}
    assert len(Instrument.model_validate(instrument).certificates) == 1001
