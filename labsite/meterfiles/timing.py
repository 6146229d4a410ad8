"""When each row starts and how long it lasts, from whatever the table says of time."""

import re
from dataclasses import dataclass

import numpy as np

from labsite.meterfiles.body import TableRows
from labsite.meterfiles.columns import Columns
from labsite.meterfiles.context import Context, Dialect
from labsite.meterfiles.export import Numbers
from labsite.meterfiles.headings import Fact
from labsite.meterfiles.messages import UnreadableError, gettext_noop
from labsite.meterfiles.moments import DAY, EPOCH, midnights, moment_in
from labsite.meterfiles.places import Says
from labsite.meterfiles.tables import Table

_LONGEST_STEP_OF_A_SHORT_LOG = 60  # s
_FEWEST_STEPS_OF_A_SLOW_LOG = 9
_JITTER = 0.05


@dataclass(frozen=True)
class Timing:
    starts: Numbers
    durations: Numbers
    is_undated: bool


def read_timing(
    table: Table, columns: Columns, body: TableRows, dialect: Dialect, context: Context
) -> Timing:
    known = midnights(body.date_texts[1:], dialect.dates, context)
    days = np.array([np.nan, *(known[text] for text in body.date_texts[1:])])

    def moments(time: int | None, date: int | None) -> tuple[Numbers, Numbers]:
        missing = np.full(len(body.offsets), np.nan)
        both = [body.facts[index] for index in (time, date) if index is not None]
        dates = [days[each[:, 0].astype(int)] for each in both] or [missing]
        return np.where(np.isnan(dates[0]), dates[-1], dates[0]), both[0][:, 1] if both else missing

    dates, times = moments(columns.first(Fact.START, Fact.TIME), columns.first(Fact.DATE))
    if (index := columns.first(Fact.START, Fact.TIME)) is not None:
        times = _with_midnights(body.facts[index][:, 0] > 0, times)
    is_undated = False
    if not np.isnan(times).all() and np.isnan(dates[: np.argmax(~np.isnan(times)) + 1]).all():
        first = _date_given_elsewhere(table, dialect, context)
        dates[0], is_undated = first or 0, first is None
    stamps = _carried_down(dates, times) + times

    end_dates, end_times = moments(columns.first(Fact.END), columns.first(Fact.END_DATE))
    durations = np.where(
        np.isnan(end_dates) | is_undated, (end_times - times) % DAY, end_dates + end_times - stamps
    )
    if (durations < 0).any():
        row = table.first_row + body.offsets[np.argmax(durations < 0)]
        raise UnreadableError(gettext_noop("Row %(row)s ends before it starts."), row=row)
    if (index := columns.first(Fact.DURATION)) is not None:
        durations = np.where(np.isnan(body.facts[index]), durations, body.facts[index])
    durations[durations == 0] = np.nan
    if np.isnan(durations).all() and not columns.of(Says.CODE):
        durations = _steps(stamps, dialect, context)
    starts = stamps - np.nan_to_num(durations) if dialect.stamps_are_ends else stamps
    return Timing(starts, durations, is_undated)


def _with_midnights(has_date: np.ndarray, times: Numbers) -> Numbers:
    """Among cells with a date and a time, a spreadsheet gives 00:00:00 as the bare date."""
    is_bare = has_date & np.isnan(times)
    return np.where(is_bare, 0, times) if 2 * is_bare.sum() <= has_date.sum() else times


def _date_given_elsewhere(table: Table, dialect: Dialect, context: Context) -> int | None:
    if context.answers.date:
        return (context.answers.date - EPOCH.date()).days * DAY
    cells = (re.sub(r"(?i)^(дата|date)\b\D*", "", cell) for row in table.title for cell in row)
    texts = {moment.date_text for moment in map(moment_in, cells) if moment and moment.date_text}
    if len(texts) != 1:
        return None
    [(text, midnight)] = midnights(texts, dialect.dates, context).items()
    context.warn(gettext_noop("The date is taken from above the table: %(value)s."), value=text)
    return midnight


def _carried_down(dates: Numbers, times: Numbers) -> Numbers:
    """Give an undated row the date of the row above, or the next day if midnight has passed."""
    rows = np.arange(len(dates))
    last_dated = np.maximum.accumulate(np.where(np.isnan(dates), 0, rows))
    midnights_passed = np.cumsum(np.diff(times, prepend=times[0]) < -DAY / 2)
    return dates[last_dated] + (midnights_passed - midnights_passed[last_dated]) * DAY


def _steps(stamps: Numbers, dialect: Dialect, context: Context) -> Numbers:
    """Take a log's rows to last from one stamp to the next, unless they are minutes apart."""
    gaps = np.diff(stamps).round(3)
    step = dialect.interval or _usual_step(gaps, dialect.is_log)
    if step is None:
        return np.full(len(stamps), np.nan)
    if not dialect.is_log:
        text = gettext_noop("No durations are given, so each row lasts until the next: %(step)s s.")
        context.warn(text, step=f"{step:g}")
    lengths = np.where((gaps > 0) & (gaps < step * (1 + _JITTER)), gaps, step)
    return np.append(step, lengths) if dialect.stamps_are_ends else np.append(lengths, step)


def _usual_step(gaps: Numbers, is_log: bool) -> float | None:
    known = gaps[gaps > 0]
    if not known.size:
        return None
    step = float(np.sort(known)[known.size // 2])
    is_regular = np.mean(np.abs(gaps - step) <= step * _JITTER) >= 0.7
    is_plausible = step <= _LONGEST_STEP_OF_A_SHORT_LOG or gaps.size >= _FEWEST_STEPS_OF_A_SLOW_LOG
    return step if is_log or (is_regular and is_plausible) else None
