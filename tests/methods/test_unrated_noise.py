"""Noise that a history recorded cannot drop out of the verdict without a reason.

The limits are 55 and 70 dBA by day, and 45 and 60 by night.
"""

import pytest

from labsite.histories.services.histories import change_history
from tests.histories.factories import MORNING
from tests.methods.histories import (
    DAY,
    after,
    by_events,
    create_log,
    findings_of,
    minutes,
    trains,
    troubles_of,
)

EVENING = MORNING.replace(hour=23)


def mark(kind, first, last, start=MORNING):
    reason = {"reason": "Дождь"} if kind == "left_out" else {}
    return {"kind": kind, "start": after(first, start), "end": after(last, start), **reason}


def two_nights(first, second, length=480):
    """Write a night, a quiet day, and that many minutes of the next night."""
    return minutes(DAY + length, EVENING, lambda minute: first if minute < DAY else second)


@pytest.mark.parametrize("length", [50, 480])
def test_a_night_that_is_left_out_of_the_rating_needs_a_reason(lab, length):
    marks = [mark("left_out", DAY, DAY + length, EVENING)]
    history = create_log(lab, two_nights(35, 56), EVENING, marks=marks)
    assert troubles_of(history) == {"period_left_out"}
    assert findings_of(history)["period_left_out"].values == {"date": "2025-03-11", "level": 56}


@pytest.mark.parametrize(
    ("first", "second", "length", "cause"),
    [
        (35, 45.1, 1, "limit"),
        (35, 45.0, 59, None),
        (35, 38.1, 60, "rated"),
        (35, 38.0, 60, None),
        (50, 52, 60, None),  # the rated night shows the excess
    ],
)
def test_a_louder_part_beside_a_whole_night_needs_a_reason(lab, first, second, length, cause):
    history = create_log(lab, two_nights(first, second, length), EVENING)
    assert troubles_of(history) == ({f"period_louder.{cause}"} if cause else set())


def test_a_loud_night_with_too_few_trains_needs_a_reason(lab):
    history = by_events(lab, minutes(960 + 110, level=trains(100, 970, 1000)))
    assert findings_of(history)["period_louder.limit"].period == "night"


def test_a_night_far_louder_than_the_marked_source_needs_a_reason(lab):
    start = MORNING.replace(hour=22)
    table = minutes(120, start, lambda minute: 35 if minute < 60 else 40.1)
    history = create_log(lab, table, start, rate="source", marks=[mark("source", 0, 30, start)])
    values = findings_of(history)["period_louder.rated"].values
    assert (values["level"], values["other"]) == (40.1, 35)


@pytest.mark.parametrize(
    ("marks", "key"),
    [
        ([mark("source", 40, 50), mark("left_out", 40, 50)], "left_out_decides"),
        ([mark("event", 40, 50)], "louder_than_rated.unmarked"),
    ],
)
def test_a_loud_run_of_the_source_cannot_be_marked_away(lab, marks, key):
    table = minutes(50, level=lambda minute: 41 if minute < 40 else 65)
    history = create_log(lab, table, rate="source", marks=[mark("source", 0, 30), *marks])
    assert troubles_of(history) == {key}


def test_the_only_run_of_a_night_cannot_be_left_out_unremarked(lab):
    start = MORNING.replace(hour=22)
    spans = ("source", 0, 30), ("source", 70, 80), ("left_out", 70, 80)
    marks = [mark(*each, start) for each in spans]
    history = create_log(lab, minutes(120, start), start, rate="source", marks=marks)
    assert findings_of(history)["period_left_out"].period == "night"


def test_a_part_may_cut_off_the_other_period_but_little_of_its_own(lab):
    history = create_log(lab, minutes(540, EVENING), EVENING, end=after(478, EVENING))
    assert troubles_of(history) == set()
    history = change_history(lab.engineer, history, {"end": after(477, EVENING)})
    assert troubles_of(history) == {"history_in_part.rated"}


def test_an_overload_is_named_by_its_time(lab):
    heading, *rows = minutes(60).splitlines()
    flagged = [f"{row};{int(number in (10, 11, 15))}" for number, row in enumerate(rows)]
    history = create_log(lab, "\n".join([f"{heading};Overload", *flagged]))
    times = findings_of(history)["overload.history"].values["times"]
    assert times == ["10.03.2025, 07:10:00", "10.03.2025, 07:15:00"]


def test_a_joined_day_knows_its_parts_and_events_the_peak_between_them(lab):
    start = MORNING.replace(hour=14)
    table = minutes(DAY, start, lambda minute: {100: 70, 600: 70, 200: 59}.get(minute, 30))
    history = create_log(lab, table, start, rate="events", marks=[mark("event", 200, 201, start)])
    (day,) = history.rated.readings
    assert [f"{each:%d %H:%M}" for each in day.from_history.between_parts] == [
        "10 23:00",
        "11 07:00",
    ]
    assert (day.LAmax, day.from_history.overall_maximum) == (64, 75)
