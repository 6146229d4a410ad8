"""What whoever signs must know about a time history itself, beside its readings."""

from collections.abc import Iterator

from calculations.findings import Finding
from calculations.history.rating import PeriodUse
from labsite.core.formats import exact_span
from labsite.measurements.models import TimeHistory
from labsite.measurements.models.time_history import Irregularity
from labsite.methods.base.fieldwork import Fieldwork
from labsite.methods.base.running import irregularities_in
from labsite.methods.base.sheets import Sheet
from labsite.methods.checks.findings import blocking, deviation, note
from labsite.projects.models import Point

LONG_STRETCH = 2 * 3600  # s; a shorter one may well have few events
_MOST_NAMED = 3
_NOT_RATED = ("too_few_events", "too_few_rows", "unmarked", "beside_whole")


def history_findings(work: Fieldwork) -> Iterator[Finding]:
    points = {point.pk: point for point in work.points}
    for history in work.histories:
        point = points[history.point_id]
        yield from _check_periods(history, point)
        yield from _check_record(history, Sheet([], point))


def _check_periods(history: TimeHistory, point: Point) -> Iterator[Finding]:
    rated = history.rated
    if not any(each.role == "source" for each in rated.readings):
        uses = {each.use for each in rated.uses}
        cause = next((use for use in _NOT_RATED if use in uses), "")
        yield blocking("history_without_readings", cause, Sheet([], point))
        return
    for index, each in enumerate(rated.uses):
        if each.use in _NOT_RATED:
            yield _not_rated(history, index, each, Sheet([], point, each.period))


def _not_rated(history: TimeHistory, index: int, period: PeriodUse, place: Sheet) -> Finding:
    date = str(period.date)
    if period.use == "too_few_events" and history.analysed.periods[index].seconds >= LONG_STRETCH:
        return deviation("period_lost", "", place, date=date)
    return note("period_not_rated", period.use, place, date=date)


def _check_record(history: TimeHistory, place: Sheet) -> Iterator[Finding]:
    if repeats := irregularities_in(history, "clock_back", "winter_time"):
        yield deviation("clock_went_back", "", place, spans=_longest(repeats))
    if gaps := irregularities_in(history, "gap"):
        is_all = len(gaps) <= _MOST_NAMED and _lists_all(history)
        yield note("history_gaps", "" if is_all else "many", place, spans=_longest(gaps))
    whole = history.facts.start, history.facts.end
    if history.span != whole:
        spans = {"part": exact_span(*history.span), "whole": exact_span(*whole)}
        yield note("history_in_part", "", place, **spans)


def _lists_all(history: TimeHistory) -> bool:
    return history.facts.irregularity_count <= len(history.facts.irregularities)


def _longest(found: list[Irregularity]) -> list[str]:
    """Write the longest few, in order of time."""
    longest = sorted(found, key=lambda each: each.start - each.end)[:_MOST_NAMED]
    return [exact_span(each.start, each.end) for each in found if each in longest]
