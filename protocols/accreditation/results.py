"""Holds each result against the scope's ranges."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date

from calculations.numbers import parse_number
from labsite.accreditation.models import ScopeEntry
from labsite.methods.base.indicators import MeasuredValue
from labsite.methods.base.report import Report
from labsite.methods.evaluation import Evaluation
from labsite.methods.registry import method_of
from labsite.results.quantities import name_of
from protocols.accreditation.facts import LevelRange, ScopeFacts, Standing, is_accredited


def scope_of(evaluation: Evaluation) -> ScopeFacts | None:
    """Work out how a measurement stands to today's scope, on the days of its visits."""
    work = evaluation.work
    if not method_of(work.measurement).measures:
        return ScopeFacts(standing="prediction")
    entries = list(ScopeEntry.objects.counted())
    if not entries:
        return None
    own = [each for each in entries if each.method == work.measurement.method]
    ranges = _ranges_on({day for series in work.series for day in series.days}, own)
    return ScopeFacts(standing=_standing(evaluation.report(), ranges), ranges=ranges)


def _ranges_on(days: set[date], entries: Sequence[ScopeEntry]) -> list[LevelRange]:
    """Return the levels that are in the scope on every one of the days."""
    ranges = [LevelRange()] if entries else []
    for day in sorted(days):
        in_force = [LevelRange.model_validate(each) for each in entries if each.covers(day)]
        shared = (one.shared_with(other) for one in ranges for other in in_force)
        ranges = list(dict.fromkeys(filter(None, shared)))
    return ranges


def _standing(report: Report | None, ranges: Sequence[LevelRange]) -> Standing:
    if not ranges:
        return "outside"
    found = {is_inside for _value, is_inside in _held_against(report, ranges)} if report else set()
    if False not in found:
        return "inside"
    return "partly_outside" if True in found else "outside"


def _held_against(
    report: Report, ranges: Sequence[LevelRange]
) -> Iterator[tuple[MeasuredValue, bool]]:
    """Yield each result, and whether it is inside. A term goes with the rating before it."""
    is_inside = False
    for value in report.measured_values():
        if not value.indicator.is_adaptation_term:
            is_inside = any(_is_within(value, each) for each in ranges)
        yield value, is_inside


def _is_within(value: MeasuredValue, allowed: LevelRange) -> bool:
    """A bound is held by its figure, except that "< 22" is outside a range that begins at 22."""
    lowest, highest = allowed.ends
    if value.text.startswith("<"):
        return lowest < parse_number(value.text[1:]) <= highest
    level = parse_number(value.text.lstrip("≤≥")) if value.level is None else value.level
    return lowest <= level <= highest


def values_inside(report: Report, scope: ScopeFacts | None) -> list[MeasuredValue]:
    if scope and scope.standing == "partly_outside":
        return [value for value, is_inside in _held_against(report, scope.ranges) if is_inside]
    return list(report.measured_values()) if is_accredited(scope) else []


def named_outside(report: Report, scope: ScopeFacts) -> list[tuple[str, str]]:
    """Return the places and the names of the results outside. Places that agree share a line."""
    by_place: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for value, is_inside in _held_against(report, scope.ranges):
        if not (is_inside or value.indicator.is_adaptation_term):
            bands = by_place[value.place or value.remark][value.indicator.name]
            bands += [name_of(value.band)] if value.band else []
    places = defaultdict(list)
    for place, indicators in by_place.items():
        names = (
            f"{name} ({'; '.join(bands)})" if bands else name for name, bands in indicators.items()
        )
        places["; ".join(names)].append(place)
    return [("; ".join(filter(None, each)), names) for names, each in places.items()]
