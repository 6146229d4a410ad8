"""`noise_history`: periods, hours, marks and events, worked by hand."""

import pytest

from calculations.documents import InputError
from calculations.history.analysis import analyse, level_of
from calculations.history.documents import EventFinder
from calculations.history.events import offered_threshold
from calculations.history.rows import seconds_of
from calculations.registry import calculate
from tests.calculations.histories import EVENING, NOON, at, mark, rows_of

ANY_RUN = EventFinder(threshold=60, shortest=0, gap=0)


def result_of(rows, *marks, finder=None):
    return analyse(rows, marks, finder).result


def events_of(rows, *marks, finder=ANY_RUN):
    events = result_of(rows, *marks, finder=finder).events
    return [((each.start - NOON).total_seconds(), each.duration) for each in events]


def document(**fields):
    plain = {"method": "noise_history", "start": "2026-03-17T12:00:00", "step": 1}
    return plain | {"LAeq": [40] * 10} | fields


def marks_in_json(*marks):
    return [each.model_dump(mode="json") for each in marks]


def test_uneven_rows_weigh_by_their_length():
    (period,) = result_of(rows_of([70, 60, 40], step=[1, 9, 90])).periods
    assert period.LAeq == 53.0  # (10⁷ + 9·10⁶ + 90·10⁴) / 100 = 199 000
    assert (period.L1, period.L10, period.L50) == (70, 60, 40)


def test_rows_of_a_tenth_of_a_second_keep_to_every_edge():
    marks = marks_in_json(mark("left_out", 0.1, 0.3, EVENING), mark("source", 0.35, 0.55, EVENING))
    levels = [30] * 7 + [40, 90, 90, 50, 50, 40]
    result = calculate(document(start="2026-03-17T22:59:59.3", step=0.1, LAeq=levels, marks=marks))
    assert [(each.seconds, each.LAmax) for each in result.periods] == [(0.7, 30), (0.4, 50)]
    assert [(each.start.hour, each.seconds) for each in result.hours] == [(22, 0.7), (23, 0.4)]
    assert [(each.seconds, each.LAeq) for each in result.marks] == [(0.2, 90), (0.2, 50)]


def test_a_row_belongs_where_it_starts_and_a_period_without_values_is_absent():
    rows = rows_of([50, None, 40], 900, EVENING, offsets=[-60, 840, 26 * 3600])
    result = result_of(rows)
    assert [(each.date.day, each.period, each.coverage) for each in result.periods] == [
        (17, "day", 0.015625),
        (18, "night", 0.03125),
    ]
    assert [each.start for each in result.hours] == [at(-3600, EVENING), at(26 * 3600, EVENING)]


def test_the_night_when_summer_time_begins_has_seven_hours():
    skipped = ((seconds_of(at(3 * 3600, EVENING)), seconds_of(at(4 * 3600, EVENING))),)
    offsets = [hour * 3600 for hour in (0, 1, 2, 4, 5, 6, 7)]
    (night,) = result_of(rows_of([40] * 7, 3600, EVENING, offsets=offsets, skipped=skipped)).periods
    assert (night.seconds, night.coverage) == (25200, 1)


@pytest.mark.parametrize(
    ("step", "maxima", "highest"),
    [
        (1, None, 50),
        (1.1, None, None),
        ([0.5, 900], None, None),
        (900, [61, 58], 61),
        (1, [45, 49], 49),
        (1, [45, None], 50),
        (900, [None, None], None),
    ],
)
def test_the_highest_row_stands_for_a_maximum_only_if_rows_are_brief(step, maxima, highest):
    assert result_of(rows_of([40, 50], step, maxima=maxima)).periods[0].LAmax == highest


def test_a_period_has_event_levels_only_if_it_has_events():
    quiet, loud = (
        calculate(document(LAeq=[level] * 10, find_events={"threshold": 60})).model_dump()
        for level in (40, 70)
    )
    assert not {"LAeq_events", "LAeq_between"} & quiet["periods"][0].keys()
    assert loud["periods"][0]["LAeq_events"] == 70
    assert "LAeq_between" not in loud["periods"][0]


def test_an_event_is_widened_to_10_db_below_its_peak_and_by_a_minute_at_most():
    assert events_of(rows_of([56.1, 56.2, 66.1, 56.2, 56.1])) == [(1, 3)]
    assert events_of(rows_of([55] * 100 + [61] + [55] * 100)) == [(40, 121)]
    assert events_of(rows_of([55, 55, 55, 61, 55, 55, 55], step=25)) == [(25, 125)]


@pytest.mark.parametrize(
    ("rows", "marks", "events"),
    [
        (rows_of([70, 40, 70]), [], [(0, 3)]),
        (rows_of([70, None, 70]), [], [(0, 1), (2, 1)]),
        (rows_of([70, 40, 70]), [mark("left_out", 1, 2)], [(0, 1), (2, 1)]),
        (rows_of([70, 70], offsets=[0, 2]), [], [(0, 1), (2, 1)]),
    ],
    ids=["a pause", "no value", "left out", "a gap in time"],
)
def test_only_a_pause_with_values_joins_two_runs(rows, marks, events):
    assert events_of(rows, *marks, finder=EventFinder(threshold=60, shortest=0)) == events


def test_an_event_says_whether_it_fell_on_both_sides():
    rows = rows_of([70, 40, 60, 70, 60, 40, 70, None, 40], maxima=[75] * 9)
    events = result_of(rows, finder=EventFinder(threshold=65, shortest=0, gap=0)).events
    assert [each.fell_by_10_dB for each in events] == [False, True, False]


def test_a_marked_event_names_the_event_that_it_shares_a_row_with():
    marks = mark("event", 2, 4, name="Freight"), mark("event", 4, 5, name="Horn")
    events = result_of(rows_of([40, 70, 70, 50, 50, 40]), *marks, finder=ANY_RUN).events
    assert [(each.name, each.duration, each.LAE) for each in events] == [
        ("Freight", 3, 73.0),
        ("Horn", 1, 50),
    ]


def test_an_event_that_is_left_out_is_gone_and_its_mark_keeps_the_level():
    marks = mark("event", 1, 3), mark("left_out", 1, 3), mark("source", 900, 990)
    result = result_of(rows_of([40, 70, 70, 40]), *marks, finder=ANY_RUN)
    assert result.events == []
    assert [(each.seconds, each.LAeq) for each in result.marks] == [(0, None), (2, 70), (0, None)]


@pytest.mark.parametrize("levels", [[], [None]])
def test_a_history_with_no_values_has_no_periods(levels):
    result = result_of(rows_of(levels), mark("event", 0, 1), finder=ANY_RUN)
    assert (result.periods, result.hours, result.events) == ([], [], [])


def test_an_earlier_result_is_taken_over_only_where_nothing_changed():
    earlier = result_of(rows_of([40, 50, 60, 70], 1800, at(-3600, EVENING)))
    rows = rows_of([41, 51, 61, 71], 1800, at(-3600, EVENING))  # to show what was read again
    result = analyse(rows, [mark("left_out", 0, 1, EVENING)], None, earlier).result
    assert [each.L90 for each in result.periods] == [each.L90 for each in result.hours] == [40, 71]


def test_a_selection_is_measured_less_the_rows_left_out():
    rows, marks = rows_of([90, 50, 80, 50, 90]), [mark("left_out", 2, 3)]
    selection = level_of(rows, marks, at(0.6), at(4.5))
    assert (selection.seconds, selection.LAeq, selection.LAmax, selection.LAE) == (2, 50, 50, 53.0)
    assert selection.rows == [(1, 2), (3, 4)]
    assert level_of(rows, marks, at(2), at(3)).LAeq is None
    assert rows.between(at(0.6), at(4.5)).LAeq.tolist() == [50, 80, 50]


def test_the_offered_threshold_is_10_db_above_the_median():
    assert offered_threshold(rows_of([30, 46.5, None, 80])) == 57


@pytest.mark.parametrize(
    ("fields", "path"),
    [
        ({"LAeq": []}, "LAeq"),
        ({"LAeq": [40, "41", "42"]}, "LAeq/1"),
        ({"LAeq": [None] * 1_000_001}, "LAeq"),
        ({"LAeq": [40] * 9000, "step": 3600}, "LAeq"),
        ({"LAmax": [50] * 9}, "LAmax"),
        ({"step": 0.001}, "step"),
        ({"step": 3601}, "step"),
        ({"start": "9999-12-31T23:59:59"}, "start"),
        ({"start": "2026-03-17T12:00:00+03:00"}, "start"),
        ({"marks": marks_in_json(mark("event", 0, 1), mark("event", 10, 11))}, "marks/1"),
        ({"marks": marks_in_json(mark("event", -5, 0))}, "marks/0"),
        ({"marks": marks_in_json(mark("source", 0, 5), mark("background", 4, 9))}, "marks/1"),
        ({"marks": marks_in_json(mark("event", 0, 1)) * 1001}, "marks"),
        ({"marks": [marks_in_json(mark("left_out", 0, 1))[0] | {"reason": " "}]}, "marks/0/reason"),
        ({"LAeq": [70, 40] * 10_001, "find_events": dict(ANY_RUN)}, "find_events/threshold"),
    ],
)
def test_bad_input_names_its_field(fields, path):
    with pytest.raises(InputError) as refusal:
        calculate(document(**fields))
    assert list(refusal.value.problems) == [path]


def test_marks_may_meet_and_reach_past_the_record():
    marks = marks_in_json(mark("source", -5, 4), mark("background", 4, 99))
    assert [each.seconds for each in calculate(document(marks=marks)).marks] == [4, 6]
