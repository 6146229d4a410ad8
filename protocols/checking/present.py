"""A snapshot against the records as they are now.

A submitted measurement is locked, but its points, instruments, limits, profile and project are
not. What counts is the place, and what a verdict or a block rests on. Descriptions, contacts and
other names do not.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from copy import copy
from dataclasses import replace
from operator import attrgetter
from typing import Any, TypeVar

from django.utils import translation
from django.utils.translation import gettext as _

from calculations.equipment import Equipment, verified_on
from labsite.audit.models import Record
from labsite.audit.values import describe
from labsite.core.formats import day
from labsite.instruments.models import Instrument
from labsite.methods.base.fieldwork import Fieldwork
from labsite.methods.evaluation import Evaluation, evaluate_fieldwork
from labsite.methods.registry import method_of, rules_class_of, rules_of
from labsite.projects.models import Point, Room
from protocols.checking.comparison import Comparison
from protocols.services.freezing import dates_of_use, instruments_of, utc_offset_of
from protocols.snapshot import CertificateFacts, Difference, PointFacts, Snapshot

_OF_A_POINT = (
    *("location", "height", "room_length", "room_width", "room_height"),
    *("wall_distance", "window_distance", "windowless", "furnished"),
)
_OF_A_ROOM = ("section", "floor", "unit", "name")
_OF_AN_INSTRUMENT = ("kind", "serial", "accuracy_class", "stated_error")
_OF_A_LIMIT = ("source", "place", "setting", "period")

OldT = TypeVar("OldT")
NewT = TypeVar("NewT")


def against_the_present(facts: Snapshot, evaluation: Evaluation) -> Comparison:
    work = evaluation.work
    changed = [
        *_address(facts, work),
        *_time_zone(facts, work),
        *_instruments(facts, work),
        *_points(facts, work),
        *_rooms_of_a_test(facts, work),
        *_limits(facts, work),
        *_profile(facts, work),
        *_requirement(facts, work),
    ]
    return Comparison(facts, _under_the_old_names(facts, evaluation), changed)


def _paired(
    old: Sequence[OldT], new: Sequence[NewT], key: Callable[[Any], Hashable]
) -> list[tuple[OldT, NewT]]:
    """A snapshot keeps no ids. Records whose key has changed are paired in their order."""
    rest = list(new)
    matches: list[NewT | None] = []
    for each in old:
        matches.append(match := next((one for one in rest if key(one) == key(each)), None))
        if match is not None:
            rest.remove(match)
    return [
        (each, rest.pop(0) if match is None else match)
        for each, match in zip(old, matches, strict=True)
        if match is not None or rest
    ]


def _under_the_old_names(facts: Snapshot, evaluation: Evaluation) -> Evaluation:
    """A point that was only renamed or moved in the list must not read as other figures."""
    work = evaluation.work
    if [point.name for point in work.points] == [point.name for point in facts.points]:
        return evaluation
    points = []
    for old, point in _paired(facts.points, work.points, lambda each: each.name):
        points.append(copy(point))
        points[-1].name = old.name
    renamed = evaluate_fieldwork(replace(work, points=points))
    return replace(renamed, findings=evaluation.findings)


def _fields(old: object, record: Record, names: Sequence[str]) -> Iterator[Difference]:
    for name in names:
        was, now = getattr(old, name), getattr(record, name)
        if was != now:
            before, after = describe(record, name, was), describe(record, name, now)
            yield Difference(place=str(record), label=after.label, old=before.text, new=after.text)


def _time_zone(facts: Snapshot, work: Fieldwork) -> Iterator[Difference]:
    project, offset = work.measurement.project, utc_offset_of(work.measurement)
    if offset != facts.utc_offset:
        label = describe(project, "time_zone", project.time_zone).label
        yield Difference(place="", label=label, old=f"UTC{facts.utc_offset}", new=f"UTC{offset}")


def _points(facts: Snapshot, work: Fieldwork) -> Iterator[Difference]:
    for old, point in _paired(facts.points, work.points, lambda each: each.name):
        yield from _fields(old, point, _OF_A_POINT)
        if point.indoors:
            yield from _room(old, point)


def _room(old: PointFacts, point: Point) -> Iterator[Difference]:
    """Rooms of a block are alike, so the figures do not show that it was another."""
    was = Room(section=old.section, floor=old.floor, unit=old.unit, name=old.room)
    for each in _fields(was, point.in_room or Room(), _OF_A_ROOM):
        yield each.model_copy(update={"place": str(point)})


def _rooms_of_a_test(facts: Snapshot, work: Fieldwork) -> Iterator[Difference]:
    with translation.override(facts.language):  # as their labels were frozen
        now = work.method.with_records(work, work.typed_setup).stored()
    for name in ("source_room", "receiving_room"):
        if (was := facts.measurement.setup.get(name)) and was != now.get(name):
            label = describe(work.measurement, name, None).label
            yield Difference(place="", label=label, old=was, new=now.get(name, ""))


def _address(facts: Snapshot, work: Fieldwork) -> Iterator[Difference]:
    return _fields(facts.project, work.measurement.project, ["address"])


def _limits(facts: Snapshot, work: Fieldwork) -> Iterator[Difference]:
    """Their levels are compared among the figures, and their confirmation among the blocks."""
    applied = method_of(work.measurement).applied_limits(work)
    chosen = list(dict.fromkeys([*applied, *work.all_limits]))
    for old, limit in _paired(facts.limits, chosen, attrgetter(*_OF_A_LIMIT)):
        yield from _fields(old, limit, _OF_A_LIMIT)


def _requirement(facts: Snapshot, work: Fieldwork) -> Iterator[Difference]:
    """Its figures too are compared among the figures."""
    if requirement := work.measurement.requirement:
        was, now = facts.measurement.setup.get("requirement_source"), work.setup.stored()
        if was and was != now["requirement_source"]:
            label = describe(requirement, "source", "").label
            yield Difference(
                place=str(requirement), label=label, old=was, new=now["requirement_source"]
            )


def _profile(facts: Snapshot, work: Fieldwork) -> Iterator[Difference]:
    old, profile = facts.measurement.profile, work.measurement.profile
    if old and profile:
        yield from _fields(old, profile, ["basis", "measurement_method"])
        before = rules_class_of(profile).model_validate(old.rules).answers()
        for name, (label, now) in rules_of(profile).answers().items():
            if (was := before[name][1]) != now:
                yield Difference(place=str(profile), label=str(label), old=str(was), new=str(now))


def _instruments(facts: Snapshot, work: Fieldwork) -> Iterator[Difference]:
    now = dict(zip(work.instruments, instruments_of(work), strict=True))
    pairs = _paired(facts.instruments, work.instruments, lambda each: (each.kind, each.serial))
    for old, instrument in pairs:
        yield from _fields(old, instrument, _OF_AN_INSTRUMENT)
        printed, in_force = old.certificates_in_force, now[instrument].certificates_in_force
        unfit = _why_unfit(instrument, dates_of_use(work, instrument)) if printed else []
        if unfit or any(certificate not in in_force for certificate in printed):
            yield Difference(
                place=str(instrument),
                label=_("Verification"),
                old="; ".join(map(_certificate, printed)),
                new="; ".join(unfit or map(_certificate, in_force)) or _("No valid certificate"),
            )


def _certificate(certificate: CertificateFacts) -> str:
    span = f"{day(certificate.valid_from)}–{day(certificate.valid_to)}"
    return f"№ {certificate.number} ({certificate.issuer}), {span}"


def _why_unfit(instrument: Instrument, uses: list[Equipment]) -> list[str]:
    """A certificate keeps its dates when a failure cuts it short, so they do not show this."""
    facts, causes = instrument.for_calculation(), []
    days = [each for dates in uses for each in dates.days()]
    if not all(verified_on(facts.certificates, each) for each in days):
        failures = (each.valid_from for each in facts.certificates if not each.passed)
        if failed := max((each for each in failures if each <= max(days)), default=None):
            causes.append(_("Failed its verification on %(date)s") % {"date": day(failed)})
    if facts.out_of_service_from and any(map(facts.out_of_service_on, days)):
        causes.append(_("Out of service from %(date)s") % {"date": day(facts.out_of_service_from)})
    return causes
