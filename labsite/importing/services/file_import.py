"""Confirming an import: every reading goes in, or none does."""

from collections.abc import Mapping
from itertools import count

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from labsite.accounts.models import User
from labsite.audit.services import write
from labsite.core.errors import Conflict
from labsite.importing.placing import Destination
from labsite.importing.plan import Offer, Plan
from labsite.importing.services.meter_files import close_file, pending_files
from labsite.measurements.drafts import lock_draft, save_measurement
from labsite.measurements.models import Measurement, Reading
from labsite.methods.base.fieldwork import Fieldwork
from labsite.methods.registry import fieldwork_of

SKIP = "skip"


def plan_of(measurement: Measurement) -> Plan:
    return Plan(fieldwork_of(measurement), pending_files(measurement))


@transaction.atomic
def import_readings(
    actor: User, measurement: Measurement, choices: Mapping[str, str], move_start: bool = False
) -> list[Reading]:
    """`choices` give a destination's key, or SKIP, for each candidate's key."""
    plan = plan_of(lock_draft(actor, measurement))
    if choices.keys() != {offer.candidate.key for offer in plan.offers}:
        raise Conflict(_("The files have changed since this page was shown. Check it again."))
    if plan.unready_files:
        raise ValidationError(_("Some files are not read yet. Answer for them, or remove them."))
    taken = [offer for offer in plan.offers if choices[offer.candidate.key] != SKIP]
    if not taken:
        raise ValidationError(_("Choose a place for at least one reading."))
    if move_start and (start := plan.better_start(taken)):
        save_measurement(actor, plan.work.measurement, {"started_at": start})
    readings = [_add(actor, plan.work, offer, choices[offer.candidate.key]) for offer in taken]
    used = {file.pk for offer in taken for file in offer.candidate.files}
    for file in plan.files:
        close_file(actor, file, {"imported" if file.pk in used else "archived": True})
    return readings


def _add(actor: User, work: Fieldwork, offer: Offer, key: str) -> Reading:
    try:
        destination = next((each for each in offer.options if each.key == key), None)
        if destination is None:
            raise ValidationError(_("Choose where this reading goes."))
        values = destination.fitted(offer.candidate, offer.values)
        reading = write(
            actor, _free_row(work, destination), values | {"files": offer.candidate.files}
        )
    except ValidationError as error:
        raise ValidationError({offer.candidate.key: error.messages}) from None
    return reading


def _free_row(work: Fieldwork, destination: Destination) -> Reading:
    """The first that holds no figures. Nothing that was typed is overwritten."""
    sheet, block = destination.sheet, destination.block
    rows = work.rows(sheet, block.role)
    taken = {
        r.position
        for r in rows
        if r.has_figures or r.start or r.duration or r.overload or r.excluded
    }
    position = next(number for number in count(1) if number not in taken)
    if position > block.most_rows:
        raise ValidationError(_("“%(grid)s” is full. Clear a row first.") % {"grid": destination})
    if blank := next((row for row in rows if row.position == position), None):
        return blank
    rows.append(sheet.new_row(work.measurement, block.role, position))
    return rows[-1]
