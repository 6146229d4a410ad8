"""Random histories, against the rules followed row by row with times in whole milliseconds."""

import math
import random
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

import pytest

from calculations.history.analysis import analyse
from calculations.history.documents import EventFinder
from calculations.history.readings import rate
from tests.calculations.histories import MORNING, at, mark, rows_of

HOUR = 3_600_000
SEEDS = range(60)


@dataclass(frozen=True)
class Row:
    start: int  # ms from 07:00
    end: int
    tenths: int | None  # of a dB
    maximum: float


def random_history(seed):
    chance = random.Random(seed)
    lengths = chance.choice([[100], [1000], [5000], [900_000], [100, 1000, 7000], [1000, 60_000]])
    clock = chance.choice([1, 16, 24]) * HOUR - chance.randrange(150) * lengths[0]
    rows, usual = [], 400
    for _row in range(200):
        if chance.random() < 0.15:
            usual = chance.choice([400, 400, 550, 620, 700])
        clock += lengths[0] * (chance.random() < 0.02)
        tenths = None if chance.random() < 0.02 else usual + chance.randint(-50, 50)
        rows.append(Row(clock, clock := clock + chance.choice(lengths), tenths, usual / 10 + 6))
    marks = []
    for kind in chance.choices(["left_out", "event", "source"], k=6):
        first = chance.choice(rows).start + chance.choice([0, 1, lengths[0] // 2])
        marks.append((kind, first, first + chance.randint(1, 30) * lengths[0] // 2))
    shortest, gap = (min(chance.randint(0, 4) * lengths[0], HOUR) for _figure in range(2))
    return rows, marks, (shortest, gap)


def analysed(rows, marks, finder, earlier=None):
    arrays = rows_of(
        [None if row.tenths is None else row.tenths / 10 for row in rows],
        [(row.end - row.start) / 1000 for row in rows],
        MORNING,
        offsets=[row.start / 1000 for row in rows],
        maxima=[row.maximum for row in rows],
    )
    made = [mark(kind, first / 1000, last / 1000, MORNING) for kind, first, last in marks]
    shortest, gap = finder
    finder = EventFinder(threshold=60, shortest=shortest / 1000, gap=gap / 1000)
    return analyse(arrays, made, finder, earlier)


def takes(kind, first, last, row):
    if kind == "left_out":
        return row.start < last and first < row.end
    return 2 * first <= row.start + row.end < 2 * last


def less_left_out(rows, marks):
    left_out = [each for each in marks if each[0] == "left_out"]
    return [
        replace(row, tenths=None) if any(takes(*each, row) for each in left_out) else row
        for row in rows
    ]


def valued(rows):
    return [row for row in rows if row.tenths is not None]


def is_unbroken(rows):
    return rows == valued(rows) and all(one.end == next_.start for one, next_ in pairwise(rows))


def runs_in(rows, shortest, gap):
    runs = []
    for place, row in enumerate(rows):
        if row.tenths is not None and row.tenths >= 600:
            last = runs[-1][1] if runs else None
            if runs and row.start - rows[last].end <= gap and is_unbroken(rows[last : place + 1]):
                runs[-1][1] = place
            else:
                runs.append([place, place])
    return [(a, b) for a, b in runs if rows[b].end - rows[a].start >= shortest]


def events_in(rows, marks, finder):
    events = []
    for first, last in runs_in(rows, *finder):
        foot = max(row.tenths for row in rows[first : last + 1]) - 100
        earliest, latest = rows[first].start - 60_000, rows[last].end + 60_000
        taken = {first, last}
        for place, step in ((first, -1), (last, 1)):
            while (
                0 <= (place := place + step) < len(rows)
                and is_unbroken(rows[min(place, first) : max(place, last) + 1])
                and rows[place].tenths > foot
                and earliest <= rows[place].start < rows[place].end <= latest
            ):
                taken.add(place)
        events.append(set(range(min(taken), max(taken) + 1)))
    for each in marks:
        taken = [rows.index(row) for row in valued(rows) if takes(*each, row)]
        if taken and each[0] == "event":
            events.append(set(range(taken[0], taken[-1] + 1)))
    joined = []
    for event in sorted(events, key=min):
        if joined and joined[-1] & event:
            joined[-1] |= event
        else:
            joined.append(event)
    return [[rows[place] for place in sorted(event)] for event in joined]


def seconds(rows):
    return sum(row.end - row.start for row in rows) / 1000


def level(rows, over=None):
    if not rows:
        return None
    energy = sum(seconds([row]) * 10 ** (row.tenths / 100) for row in rows)
    return pytest.approx(10 * math.log10(energy / (over or seconds(rows))), abs=0.050001)


def exceeded(rows, percent):
    elapsed, total = 0, sum(row.end - row.start for row in rows)
    for row in sorted(rows, key=lambda row: -row.tenths):
        elapsed += row.end - row.start
        if elapsed * 100 >= percent * total:
            break
    return row.tenths / 10


def figures(rows):
    return seconds(rows), level(rows), max((row.maximum for row in rows), default=None)


def period_of(row):
    day, clock = divmod(row.start, 24 * HOUR)
    return 17 + day, "day" if clock < 16 * HOUR else "night"


@pytest.mark.parametrize("seed", SEEDS)
def test_the_analysis_agrees_with_the_rules_followed_row_by_row(seed):
    rows, marks, finder = random_history(seed)
    result, kept = analysed(rows, marks, finder).result, less_left_out(rows, marks)
    events = events_in(kept, marks, finder)
    assert [(each.start, each.duration, each.LAE) for each in result.events] == [
        (
            at(one[0].start / 1000, MORNING),
            (one[-1].end - one[0].start) / 1000,
            level(valued(one), 1),
        )
        for one in events
    ]
    periods = {key: list(group) for key, group in groupby(valued(kept), period_of)}
    assert [(each.date.day, each.period) for each in result.periods] == list(periods)
    in_events = {row for event in events for row in event}
    for period, own in zip(result.periods, periods.values(), strict=True):
        assert (period.seconds, period.LAeq, period.LAmax) == figures(own)
        percentiles = [period.L1, period.L10, period.L50, period.L90]
        assert percentiles == [exceeded(own, percent) for percent in (1, 10, 50, 90)]
        loud = [row for row in own if row in in_events]
        between = [row for row in own if loud and row not in in_events]
        assert period.LAeq_events == level(loud, seconds(own))
        assert period.LAeq_between == level(between)
    hours = {key: list(own) for key, own in groupby(valued(kept), lambda row: row.start // HOUR)}
    assert [
        (each.start, each.seconds, each.LAeq, each.LAmax, each.L90) for each in result.hours
    ] == [
        (at(hour * 3600, MORNING), *figures(own), exceeded(own, 90)) for hour, own in hours.items()
    ]
    assert [(each.seconds, each.LAeq, each.LAmax) for each in result.marks] == [
        figures([row for row in valued(rows if one[0] == "left_out" else kept) if takes(*one, row)])
        for one in marks
    ]


@pytest.mark.parametrize("seed", SEEDS[:30])
def test_an_earlier_result_changes_no_figure(seed):
    rows, marks, finder = random_history(seed)
    fresh = analysed(rows, marks, finder).result
    for earlier in (
        (marks[1:], finder),
        ([*marks, ("left_out", *marks[0][1:])], finder),
        (marks, (0, 0)),
    ):
        assert analysed(rows, marks, finder, analysed(rows, *earlier).result).result == fresh


@pytest.mark.parametrize("seed", SEEDS[:30])
def test_the_readings_share_out_the_rows_that_are_rated(seed):
    rows, marks, finder = random_history(seed)
    analysis, kept = analysed(rows, marks, finder), less_left_out(rows, marks)
    sources = [each for each in marks if each[0] == "source"]
    wanted = {
        "periods": valued(kept),
        "events": [row for event in events_in(kept, marks, finder) for row in valued(event)],
        "source": [row for row in valued(kept) if any(takes(*each, row) for each in sources)],
    }
    for how, candidates in wanted.items():
        rating, used = rate(analysis, how), []
        for reading in rating.readings:
            own = valued([row for first, last in reading.rows for row in kept[first:last]])
            assert {period_of(row)[1] for row in own} == {reading.period}
            if how != "events":
                assert (reading.duration, reading.LAeq, reading.LAmax) == figures(own)
            else:
                assert reading.LAeq == pytest.approx(level(own, reading.duration).expected, abs=0.1)
            alike = [each for each in rating.readings if each.period == reading.period]
            assert reading.whole_period or len(alike) >= 3
            used += own
        in_use = {"whole", "joined", "sample", "marked"}
        rated = {(each.date.day, each.period) for each in rating.uses if each.use in in_use}
        assert sorted(used, key=kept.index) == [
            row for row in candidates if period_of(row) in rated
        ]
