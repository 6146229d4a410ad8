"""Small time histories, with times in seconds from a chosen start."""

from datetime import datetime, timedelta

import numpy as np

from calculations.history.documents import HistoryMark
from calculations.history.rows import Rows, seconds_of

MORNING = datetime.fromisoformat("2026-03-17T07:00")
NOON, EVENING = MORNING.replace(hour=12), MORNING.replace(hour=23)


def at(seconds, start=NOON):
    return start + timedelta(seconds=seconds)


def rows_of(levels, step=1, start=NOON, *, offsets=None, maxima=None, overloads=(), skipped=()):
    """`step` may be each row's length. The arrays are read-only, as stored ones are."""
    durations = np.broadcast_to(np.array(step, dtype=float), len(levels))
    if offsets is None:
        offsets = (durations.cumsum() - durations).round(3)
    columns = [
        seconds_of(start) + np.array(offsets, dtype=float),
        durations,
        np.array(levels, dtype=float),
        None if maxima is None else np.array(maxima, dtype=float),
        np.isin(np.arange(len(levels)), overloads),
    ]
    for column in columns:
        if column is not None:
            column.flags.writeable = False
    return Rows(*columns, skipped=skipped)


def mark(kind, first, last, start=NOON, name=""):
    reason = "A dog barked" if kind == "left_out" else ""
    return HistoryMark(
        kind=kind, start=at(first, start), end=at(last, start), reason=reason, name=name
    )
