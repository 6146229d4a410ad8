"""An issued measurement, evaluated by this release among the records as they were then.

Limits, points and instruments go on being edited after a protocol is issued. Those edits are
undone in memory from the change log, so that whatever differs is the release's doing.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import chain
from operator import attrgetter
from typing import Any

from django.db.models import Q

from calculations.registry import calculate_document, calculation_for
from labsite.audit.models import Change, Record
from labsite.audit.services import changes_of
from labsite.core.nested import patched
from labsite.measurements.models import CatalogueEntry, Measurement
from labsite.methods.base.fieldwork import Fieldwork
from labsite.methods.evaluation import Evaluation, evaluate_fieldwork
from labsite.methods.registry import fieldwork_of, method_of
from labsite.projects.models import Room
from protocols.snapshot import Snapshot


def evaluate_as_submitted(facts: Snapshot, measurement: Measurement) -> Evaluation:
    """The measurement must have stayed locked since the snapshot. Do not save it afterwards."""
    if method_of(measurement).predicts and _catalogue_changed_after(facts.log_head.entry):
        return evaluate_document(facts)  # a prediction reads its entries from the database
    if _limits_were_reassigned_after(facts.log_head.entry, measurement):
        return evaluate_document(facts)
    if _its_room_was_retested_after(facts.log_head.entry, measurement):
        return evaluate_document(facts)
    work = fieldwork_of(measurement)
    instruments = [each for visit in work.visits for each in visit.instruments.all()]
    certificates = [each for tool in instruments for each in tool.calibrations.all()]
    limits = [*work.limits, *chain(*work.limits_at.values())]
    records: list[Record] = [*work.points, *limits, *instruments, *certificates]
    chosen = ("profile", "requirement", "source_room", "receiving_room")
    records += filter(None, (getattr(measurement, name) for name in chosen))
    _undo_changes_after(facts.log_head.entry, records)
    work.points.sort(key=attrgetter("order", "pk"))
    points = {point.pk: point for point in work.points}
    for reading in work.readings:  # else it would fetch the point as it is now
        if reading.point_id in points:
            reading.point = points[reading.point_id]
    return evaluate_fieldwork(work)


def evaluate_document(facts: Snapshot) -> Evaluation:
    """From the snapshot alone, which allows the calculation's checks but not those of the rows."""
    document = calculation_for(facts.document).document.model_validate(facts.document)
    result = calculate_document(document)
    measurement = Measurement(method=facts.measurement.method, reasons=facts.reasons)
    return Evaluation(
        Fieldwork(measurement, method_of(measurement), []), document, result, result.findings
    )


def _catalogue_changed_after(entry: int) -> bool:
    edits = Change.objects.filter(owner_type=_type_of(CatalogueEntry), id__gt=entry)
    return edits.filter(action=Change.Action.CHANGED).exists()


def _limits_were_reassigned_after(entry: int, measurement: Measurement) -> bool:
    """Or a point was moved to another room, which may have other limits and another background."""
    edits = changes_of(measurement.project).filter(id__gt=entry, action=Change.Action.CHANGED)
    return edits.exclude(actor=None).filter(values__has_any_keys=["limits", "in_room"]).exists()


def _its_room_was_retested_after(entry: int, measurement: Measurement) -> bool:
    """It may have borrowed from a test that has since been changed, moved or archived."""
    if measurement.receiving_room_id is None:
        return False
    others = measurement.project.measurements.exclude(pk=measurement.pk).filter(
        method__in=[measurement.method, method_of(measurement).counterpart]
    )
    edits = Change.objects.filter(owner_type=_type_of(Measurement), id__gt=entry)
    since = edits.filter(owner_id__in=others.values("pk")).exclude(values__has_key="locked")
    of_the_room = others.filter(receiving_room=measurement.receiving_room_id).values("pk")
    return since.filter(Q(owner_id__in=of_the_room) | Q(values__has_key="receiving_room")).exists()


def _type_of(record: Record | type[Record]) -> str:
    return record._meta.label_lower


def _undo_changes_after(entry: int, records: Sequence[Record]) -> None:
    copies = defaultdict(list)  # each visit has read its instruments for itself
    for each in records:
        copies[_type_of(each), each.pk].append(each)
    of_the_owners = Q(pk__in=[])
    for owner in {record.owner() for record in records}:
        of_the_owners |= Q(owner_type=_type_of(owner), owner_id=owner.pk)
    for change in Change.objects.filter(of_the_owners, id__gt=entry).order_by("-id"):
        for record in copies[change.record_type, change.record_id]:
            _undo(change, record)


def _undo(change: Change, record: Any) -> None:
    if change.action == Change.Action.CREATED:
        record.archived = True  # a certificate that was entered later
    elif change.action == Change.Action.CHANGED:
        for name, (old, _new) in change.values.items():
            if name in record.moved_fields:  # a point's room, of which it has a copy of its own
                record.in_room = record.in_room or Room()
                _put_back(record.in_room, record.moved_fields[name][1], old)
            else:
                _put_back(record, name, old)


def _put_back(record: Record, name: str, value: Any) -> None:
    field_name, *keys = name.split(".", 1)
    field: Any = record._meta.get_field(field_name)
    if keys:
        setattr(record, field_name, patched(getattr(record, field_name), {keys[0]: value}))
    elif not field.is_relation:
        setattr(record, field_name, field.to_python(value))
