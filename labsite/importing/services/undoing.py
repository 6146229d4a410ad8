"""Taking back an import, as when a table went into the wrong measurement."""

from django.db import transaction
from django.utils.translation import gettext as _

from labsite.accounts.models import User
from labsite.audit.models import Change
from labsite.audit.services import changes_of, lock, write
from labsite.core.errors import Conflict
from labsite.measurements.drafts import lock_draft
from labsite.measurements.models import MeterFile, Reading


@transaction.atomic
def undo_import(actor: User, file: MeterFile) -> tuple[int, int]:
    """Deletes the readings that the file made. Counts those, and the ones that it only changed."""
    measurement = lock_draft(actor, file.measurement)
    file = lock(file)
    if file.archived or not file.imported:
        raise Conflict(_("This file has already been imported or removed."))
    uploaded = changes_of(file).earliest("id")
    creations = changes_of(measurement).filter(
        id__gt=uploaded.pk, action=Change.Action.CREATED, record_type=Reading._meta.label_lower
    )
    imported = {each.record_id for each in creations if "files" in each.values}
    rows = list(measurement.readings.filter(files=file, archived=False))
    made = [row for row in rows if row.pk in imported]
    for row in made:
        write(actor, row, {"archived": True})
    if len(made) == len(rows):  # else it is still the origin of some figures
        write(actor, file, {"archived": True})
    return len(made), len(rows) - len(made)
