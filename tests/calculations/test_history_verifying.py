"""A genuine history passes whatever its rows, and each altered figure is named."""

from dataclasses import replace
from datetime import datetime, timedelta

import numpy as np
import pytest

from calculations.history.analysis import analyse
from calculations.history.documents import EventFinder, HistoryMark
from calculations.history.readings import rate
from calculations.history.rows import Rows, seconds_of
from calculations.history.verifying import StatedHistory, mismatches_in

START = datetime.fromisoformat("2026-03-17T07:00")


def stated(rows, marks, finder, way, has_even_rows):
    analysis = analyse(rows, marks, finder)
    return StatedHistory(way, marks, analysis.result, rate(analysis, way), has_even_rows)


def mark(kind, start, first, last):
    first, last = (start + timedelta(seconds=round(float(each), 1)) for each in (first, last))
    return HistoryMark(kind=kind, start=first, end=last, reason="A dog")


def random_history(seed):
    """Rows of any length, with gaps, blanks, overlapping marks and events across 23:00."""
    random = np.random.default_rng(seed)
    step, is_even = random.choice([0.1, 0.125, 1 / 3, 1, 10, 60, 900]), random.random() < 0.6
    count = int(random.integers(3, 3000 if step < 900 else 400))
    hour = random.choice([0, 7, 16 - random.random() * count * step / 3600])
    start = START + timedelta(seconds=int(hour * 3600))
    durations = np.full(count, step) if is_even else step * random.choice([0.5, 1, 2], count)
    pauses = 0 if is_even else step * 20 * (random.random(count) < 0.01)
    ends = np.cumsum(durations + pauses)
    levels = random.normal(45, 2, count) + 25 * (np.sin(np.arange(count) / 5) > random.random())
    levels[1:][random.random(count - 1) < 0.02] = np.nan
    maxima = np.where(random.random(count) < 0.1, np.nan, levels + random.random(count))
    maxima = maxima if random.random() < 0.7 else None
    rows = Rows(seconds_of(start) + ends - durations, durations, levels, maxima)
    marks = [
        mark(kind, start, first, first + 0.2 + random.random() * ends[-1] * share)
        for kind, share in (("left_out", 0.03), ("event", 0.02), ("source", 0.3))
        for first in random.uniform(step * 3, step * 3 + ends[-1] * 0.6, random.integers(0, 4))
    ]
    marks.append(mark("background", start, ends[-1] * 0.93, ends[-1] + 1))
    finder = EventFinder(threshold=58, shortest=step, gap=step) if random.random() < 0.8 else None
    return [stated(rows, marks, finder, way, is_even) for way in ("periods", "events", "source")]


def test_a_genuine_history_never_fails():
    uses = set()
    for seed in range(120):
        for history in random_history(seed):
            assert list(mismatches_in(history)) == [], (seed, history.rate)
            uses |= {each.use for each in history.rating.uses}
    assert uses >= {"whole", "joined", "sample", "marked", "beside_whole", "too_few_events"}


def a_day(way):
    """Minutes of 40 dBA from 07:00, with one of 70 dBA in the middle of each of 16 hours."""
    levels = np.where(np.arange(960) % 60 == 30, 70.0, 40.0)
    rows = Rows(seconds_of(START) + 60.0 * np.arange(960), np.full(960, 60.0), levels, levels + 2)
    marks = [mark("source", START, 0, 1800), mark("background", START, 3600, 4200)]
    return stated(rows, marks, EventFinder(threshold=60), way, has_even_rows=True)


def altered(history, name, **values):
    """Change the first of a list in its analysis or its rating; with no values, remove it."""
    owner = "rating" if name in ("readings", "uses") else "analysis"
    first, *others = getattr(getattr(history, owner), name)
    changed = [first.model_copy(update=values), *others] if values else others
    return replace(history, **{owner: getattr(history, owner).model_copy(update={name: changed})})


# By hand: LAeq = 10 lg((10^7 + 59·10^4) / 60) = 52.5; LAE = 70 + 10 lg 60 = 87.8; events, 52.2.
@pytest.mark.parametrize(
    ("way", "name", "values", "words"),
    [
        ("periods", "periods", {"LAeq": 52.3}, "has LAeq 52.3, but its hours give 52.5"),
        ("periods", "periods", {"LAmax": 71.9}, "has LAmax 71.9, but its other figures give 72.0"),
        ("periods", "hours", {}, "has 57600 s, but its hours give 54000 s"),
        ("periods", "hours", {"start": START - timedelta(hours=1)}, "is in none of the periods"),
        ("periods", "readings", {"LAeq": 52.3}, "has LAeq 52.3, but its levels give 52.5"),
        ("periods", "readings", {}, "has 0 s, but its levels give 57600 s"),
        ("periods", "uses", {"use": "beside_whole"}, "is in no period that is rated"),
        ("periods", "uses", {}, "the periods that were rated are not those"),
        ("events", "periods", {"LAeq_events": 52.0}, "LAeq_events 52.0, but its events give 52.2"),
        ("events", "events", {}, "LAeq_events 52.2, but its events give 52.0"),
        ("events", "events", {"LAE": 87.7}, "their events are not those that are listed"),
        ("events", "readings", {"LAeq": 52.0}, "has LAeq 52.0, but its events give 52.2"),
        ("events", "readings", {"events": []}, "their events are not those that are listed"),
        ("events", "readings", {"LAmax": 60.0}, "has LAmax 60.0"),
        ("source", "marks", {"LAeq": 40.2}, "has LAeq 40.0, but their marks give 40.2"),
        ("source", "marks", {"reason": "A cat"}, "marks that were measured are not those"),
        ("source", "readings", {}, "has 1200 s, but their marks give 1800 s"),
    ],
)
def test_an_altered_figure_is_named(way, name, values, words):
    genuine = a_day(way)
    assert list(mismatches_in(genuine)) == []
    assert words in "\n".join(mismatches_in(altered(genuine, name, **values)))
