"""Putting one log's rows in order, where its clock goes back or its stamps jitter."""

from dataclasses import replace
from datetime import tzinfo

import numpy as np
from django.utils.translation import gettext as _

from calculations.history.rows import moment_of
from labsite.histories.rows.clock import HOUR, SLACK, Kind, Milliseconds, Stretch, repeated_hours
from labsite.histories.rows.logs import Log, refusal

_MOST_STEPS_BACK = 50  # any more are rows out of order
_MOST_TRIMMED = 0.05  # of a log's time


def in_order(log: Log, zone: tzinfo) -> Log:
    log = _without_repeats(log, zone)
    starts, durations = evened(log.starts, log.durations)
    if durations.sum() < (1 - _MOST_TRIMMED) * log.durations.sum():
        raise refusal(log.name, _overlapping())
    return replace(log, starts=starts, durations=durations).where(durations > 0)


def evened(starts: Milliseconds, durations: Milliseconds) -> tuple[Milliseconds, Milliseconds]:
    """Make rows meet where only the jitter of their stamps parts or overlaps them.

    A row keeps its length, and so its weight, unless that would take it far from its stamp.
    """
    end_to_end = np.cumsum(durations) - durations
    moved = end_to_end + np.maximum.accumulate(starts - end_to_end)
    starts = moved if (moved - starts).max() <= SLACK else np.maximum.accumulate(starts)
    pauses = np.append(np.diff(starts) - durations[:-1], 0)
    return starts, durations + np.where(pauses <= np.minimum(durations // 2, SLACK), pauses, 0)


def _without_repeats(log: Log, zone: tzinfo) -> Log:
    """Drop the rows that repeat the clock, from each step back until it has caught up."""
    starts, ends = log.starts, log.starts + log.durations
    steps = np.flatnonzero(starts[1:] < ends[:-1] - SLACK) + 1
    if len(steps) > _MOST_STEPS_BACK:
        raise refusal(log.name, _overlapping())
    is_kept, repeats, reached = (
        np.ones(len(starts), bool),
        list(log.repeats),
        np.maximum.accumulate(ends),
    )
    for row in steps.tolist():
        again = Stretch(int(starts[row]), int(reached[row - 1]))
        is_new = starts[row:] >= again.end - np.minimum(log.durations[row:] // 2, SLACK)
        stop = row + (int(is_new.argmax()) if is_new.any() else len(is_new))
        is_kept[row:stop] = False
        repeats.append(again.named(_cause(log, slice(row, stop), again, zone)))
    return replace(log, repeats=tuple(repeats)).where(is_kept)


def _cause(log: Log, rows: slice, again: Stretch, zone: tzinfo) -> Kind:
    if _are_copies(log, rows):
        return "overlap"
    leeway = int(log.durations[rows.start]) + SLACK
    is_short = again.length <= HOUR + SLACK
    if is_short and any(abs(h.start - again.start) <= leeway for h in repeated_hours(zone, again)):
        return "winter_time"
    if is_short and again.start > log.starts[0]:
        return "clock_back"
    text = _(
        "The time goes back from %(late)s to %(early)s. Either the clock was reset, or the file "
        "holds several logs. Save each part as a file of its own."
    )
    early, late = (f"{moment_of(each / 1000):%d.%m.%Y %H:%M:%S}" for each in again)
    raise refusal(log.name, text % {"late": late, "early": early})


def _are_copies(log: Log, rows: slice) -> bool:
    """Say whether these rows repeat earlier ones, as when two exports are pasted together."""
    earlier = np.searchsorted(log.starts[: rows.start], log.starts[rows]).clip(0, rows.start - 1)
    return np.array_equal(log.starts[earlier], log.starts[rows]) and all(
        np.array_equal(levels[earlier], levels[rows], equal_nan=True)
        for levels in map(log.column, log.names)
    )


def _overlapping() -> str:
    return _("Its rows overlap in time or are out of order, so they are not one log.")
