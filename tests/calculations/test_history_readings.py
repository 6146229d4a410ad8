"""From a history to its readings, worked by hand."""

from itertools import permutations

import pytest

from calculations.history.analysis import analyse
from calculations.history.documents import EventFinder
from calculations.history.readings import rate
from calculations.history.rows import HistoryError
from tests.calculations.histories import EVENING, MORNING, NOON, at, mark, rows_of

FINDER = EventFinder(threshold=60, shortest=0, gap=0)
HOUR = 3600


def rated(rows, how, *marks):
    return rate(analyse(rows, marks, FINDER), how)


def uses_of(rating):
    return [each.use for each in rating.uses]


def times_of(rating, start=NOON):
    return [((each.start - start).total_seconds(), each.duration) for each in rating.readings]


def with_peaks(count, peaks):
    return [peaks.get(row, 40) for row in range(count)]


def test_a_whole_night_is_one_reading_and_the_stretches_beside_it_are_not_rated():
    rating = rated(rows_of([40] * 8 + [50] * 16 + [70], HOUR, EVENING), "periods")
    assert uses_of(rating) == ["whole", "whole", "beside_whole"]
    assert [
        (each.period, each.start, each.duration, each.LAeq, each.LAmax, each.whole_period)
        for each in rating.readings
    ] == [
        ("night", EVENING, 8 * HOUR, 40, None, True),
        ("day", at(8 * HOUR, EVENING), 16 * HOUR, 50, None, True),
    ]


@pytest.mark.parametrize(("minutes", "use"), [(432, "whole"), (431, "sample")])
def test_a_period_is_whole_from_nine_tenths(minutes, use):
    assert uses_of(rated(rows_of([40] * minutes, 60, EVENING), "periods")) == [use]


def test_a_record_from_14_to_14_joins_its_two_parts_of_a_day():
    start = NOON.replace(hour=14)
    rating = rated(rows_of([50] * 9 + [40] * 8 + [60] * 7, HOUR, start), "periods")
    assert uses_of(rating) == ["joined", "whole", "joined"]
    day = rating.readings[0]
    assert (day.start, day.duration, day.whole_period) == (start, 16 * HOUR, True)
    assert day.LAeq == day.from_history.period_level == 56.9  # (9·10⁵ + 7·10⁶) / 16
    assert (day.rows, day.from_history.end) == ([(0, 9), (17, 24)], at(24 * HOUR, start))


@pytest.mark.parametrize(
    ("minutes", "use"), [(1450, "joined"), (1451, "sample"), (1344, "joined"), (1343, "sample")]
)
def test_parts_join_if_they_hardly_overlap_and_together_are_whole(minutes, use):
    rating = rated(rows_of([40] * minutes, 60, NOON.replace(hour=14)), "periods")
    assert uses_of(rating) == [use, "whole", use]


def test_a_part_may_fill_a_hole_in_another_day():
    levels = [50] * 4 + [None] * 24 + [50] * 8
    levels[12:16] = [50] * 4
    assert uses_of(rated(rows_of(levels, HOUR, MORNING), "periods")) == ["joined", "joined"]


def test_a_sample_is_cut_into_three_by_the_time_that_has_values():
    rating = rated(rows_of([None] + [40] * 12, 100), "periods", mark("left_out", 200, 500))
    assert times_of(rating) == [(100, 300), (700, 300), (1000, 300)]
    assert not any(each.whole_period for each in rating.readings)
    assert [each.rows for each in rating.readings] == [[(1, 2), (5, 7)], [(7, 10)], [(10, 13)]]


def test_no_reading_of_a_sample_crosses_the_end_of_a_period():
    rating = rated(rows_of([40] * 11, HOUR, at(-HOUR, EVENING)), "periods")
    days = [each for each in rating.readings if each.period == "day"]
    assert [(each.start.hour, each.duration) for each in days] == [(22, HOUR), (7, HOUR), (8, HOUR)]


@pytest.mark.parametrize(("minutes", "use"), [(14, "too_few_rows"), (15, "sample")])
def test_the_minutes_before_and_after_a_whole_night_do_not_rate_the_day(minutes, use):
    rows = rows_of([40] * (480 + 2 * minutes), 60, at(-60 * minutes, EVENING))
    assert uses_of(rated(rows, "periods")) == [use, "whole", use]


def test_two_minutes_before_a_sample_of_the_night_do_not_rate_the_day():
    rows = rows_of([40] * 844, 30, at(-120, EVENING))  # until 06:00
    assert uses_of(rated(rows, "periods")) == ["too_few_rows", "sample"]


def test_a_sample_whose_events_are_bunched_is_not_rated():
    trains = dict.fromkeys((5, 10, 15), 75)  # minutes into six hours
    rating = rated(rows_of(with_peaks(360, trains), 60, EVENING), "events")
    assert (uses_of(rating), rating.readings) == (["too_few_events"], [])


def test_a_mark_that_overshoots_into_the_night_gives_no_reading_there():
    start = at(-900, EVENING)
    marks = [mark("source", 0, 904, start), mark("source", 1000, 2500, start)]
    rating = rated(rows_of([50] * 2500, 1, start), "source", *marks)
    assert [each.duration for each in rating.readings] == [300] * 3 + [500] * 3


def test_a_sliver_of_a_sample_and_a_sample_of_two_rows_are_not_rated():
    rating = rated(rows_of([40] * (60 + 480 + 2), 60, at(-HOUR, EVENING)), "periods")
    assert uses_of(rating) == ["sample", "whole", "too_few_rows"]
    short = rated(rows_of([40, 40]), "periods")
    assert (uses_of(short), short.readings) == (["too_few_rows"], [])


def test_a_sample_is_cut_between_events_and_each_reading_has_one():
    rows = rows_of(with_peaks(24, {2: 70, 5: 70, 8: 80, 9: 80}))
    rating = rated(rows, "events")
    assert times_of(rating) == [(0, 5), (5, 3), (8, 16)]
    assert [each.events for each in rating.readings] == [[70], [70], [83.0]]
    spread = rated(rows_of(with_peaks(90, {2: 70, 30: 70, 40: 70, 80: 70})), "events")
    assert times_of(spread) == [(0, 30), (30, 30), (60, 30)]


def test_too_few_events_give_no_reading():
    sample, whole = rows_of(with_peaks(90, {2: 70, 50: 70})), rows_of([40] * 8, HOUR, EVENING)
    for rating in (rated(sample, "events"), rated(whole, "events")):
        assert (uses_of(rating), rating.readings) == (["too_few_events"], [])


def test_an_event_across_23_gives_its_part_to_each_side():
    levels = with_peaks(8640, {5759: 70, 5760: 70, 5761: 70, 8639: 80})
    maxima = [level + 2 for level in levels]
    maxima[100] = 99  # a bang that is no event
    day, night = rated(rows_of(levels, 10, MORNING, maxima=maxima), "events").readings
    assert (day.events, day.LAeq, day.LAmax) == ([80], 32.4, 72)  # 80 − 10 lg 57 600
    assert (night.events, night.rows) == ([83.0, 90], [(5760, 5762), (8639, 8640)])
    assert day.from_history.overall == 40.7  # (5759·10⁴ + 10⁷) / 5760
    assert (day.from_history.unfallen_events, night.from_history.unfallen_events) == (0, 1)


@pytest.mark.parametrize(
    ("how", "level"),
    [("periods", 50.4), ("events", 50.0)],  # (2 · 2.4·10⁷ + 478·10⁴) / 480, and without the 478
)
def test_a_reading_knows_its_levels_with_the_left_out_rows_put_back(how, level):
    levels = with_peaks(480, {10: 73.8, 100: 73.8})
    rows = rows_of(levels, 60, EVENING, maxima=with_peaks(480, {10: 75, 100: 85}))
    (night,) = rated(rows, how, mark("left_out", 6000, 6060, EVENING)).readings
    assert (night.duration, night.LAmax) == (479 * 60, 75)
    assert night.from_history.with_left_out == {"LAeq": level, "LAmax": 85}
    assert rated(rows, how).readings[0].from_history.with_left_out == {}


@pytest.mark.parametrize("how", ["periods", "events"])
def test_an_earlier_rating_changes_no_figure(how):
    rows = rows_of(
        with_peaks(288, {5: 70, 20: 65, 53: 70, 60: 75, 130: 70, 200: 70, 260: 70}),
        600,
        at(2 * HOUR),
    )
    left_out = [mark("left_out", row * 600, row * 600 + 1, at(2 * HOUR)) for row in (20, 54, 131)]
    choices = [
        (left_out[:1], FINDER, how),
        (left_out[:1], EventFinder(threshold=68), how),  # the same events, but not at row 20
        (left_out[:2], FINDER, how),  # the night's first row: the day's last event did not fall
        (left_out, FINDER, how),
        (left_out, FINDER, "periods"),
    ]
    for (*before, earlier_way), (*after, way) in permutations(choices, 2):
        earlier = analyse(rows, *before)
        again = rate(analyse(rows, *after, earlier.result), way, rate(earlier, earlier_way))
        assert again == rate(analyse(rows, *after), way)


def test_an_unchanged_whole_period_is_not_read_again():
    earlier = analyse(rows_of([40] * 24, HOUR, MORNING), [], None)
    rows, marks = rows_of([50] * 24, HOUR, MORNING), [mark("left_out", 0, 1)]
    rating = rate(analyse(rows, marks, None, earlier.result), "periods", rate(earlier, "periods"))
    assert [each.LAeq for each in rating.readings] == [50, 40]


def test_source_marks_are_cut_into_about_equal_readings():
    rows = rows_of([52] * 90 + [38] * 60 + [52] * 90, 10)
    marks = mark("source", 0, 900), mark("background", 900, 1500), mark("source", 1500, 2400)
    rating = rated(rows, "source", *marks)
    assert times_of(rating) == [(0, 450), (450, 450), (900, 600), (1500, 450), (1950, 450)]
    assert [each.LAeq for each in rating.readings] == [52, 52, 38, 52, 52]
    assert rating.readings[2].role == "background"
    assert times_of(rated(rows, "source", marks[0])) == [(0, 300), (300, 300), (600, 300)]


def test_marks_across_23_give_readings_to_each_period():
    start = at(-60, EVENING)
    rows = rows_of([50] * 120, 1, start)
    rating = rated(rows, "source", mark("source", 30, 120, start))
    assert [(each.period, each.duration) for each in rating.readings] == [
        *[("day", 10)] * 3,
        *[("night", 20)] * 3,
    ]
    marks = mark("source", 0, 30, start), mark("background", 50, 90, start)
    rating = rated(rows, "source", *marks)
    assert times_of(rating, start)[3:] == [(50, 10), (60, 30)]
    assert uses_of(rating) == ["marked", "unmarked"]


def test_the_loudest_unmarked_stretch_is_no_click_of_a_switch():
    rows = rows_of([50] * 29 + [56] + [90] * 9 + [40] * 30 + [58] * 10)
    rating = rated(rows, "source", mark("source", 0, 30), mark("background", 39, 69))
    facts = rating.readings[0].from_history
    assert (facts.unmarked, facts.span, facts.maximum_from_rows) == (58, 6, True)
    assert facts.period_level == 80.6  # 9·10⁹ / 79, and the rest adds nothing


@pytest.mark.parametrize(
    ("levels", "drift"),
    [([50] * 12, 0), ([50] * 6 + [60] * 6, 7.4), ([50] * 6, None)],  # 10 lg((1 + 10) / 2)
)
def test_the_drift_is_that_of_the_running_level_in_the_last_minute(levels, drift):
    readings = rated(rows_of(levels * 3, 10), "periods").readings
    assert [each.from_history.drift for each in readings] == [drift] * 3


def test_only_a_row_in_use_overloads_a_reading():
    rows = rows_of(with_peaks(9, {1: 70, 4: 70, 7: 70}), overloads=[1, 3])

    def overloads(how, *marks):
        return [each.overload for each in rated(rows, how, *marks).readings]

    assert overloads("periods") == [True, True, False]
    assert overloads("events") == [True, False, False]
    assert overloads("periods", mark("left_out", 1, 4)) == [False] * 3


def test_over_500_readings_of_a_period_are_refused():
    marks = [mark("background", row, row + 1) for row in range(501)]
    with pytest.raises(HistoryError) as refusal:
        rated(rows_of([40] * 501), "source", *marks)
    assert refusal.value.cause == "too_many_readings"
