"""Taking back an import, as when a table went into the wrong measurement."""

from copy import copy

from django.db import transaction
from django.utils.translation import gettext as _

from labsite.accounts.models import User
from labsite.audit.services import lock, write
from labsite.core.errors import Conflict
from labsite.importing.undoing.details import Details, unhindered
from labsite.importing.undoing.reversal import Reversal, reversal_of
from labsite.importing.undoing.wording import account_of, digest_of
from labsite.measurements.drafts import lock_draft, save_measurement
from labsite.measurements.models import MeterFile
from labsite.measurements.visits import save_visit
from labsite.methods.periods import carry_readings, periods_of


def foresee_undoing(file: MeterFile) -> Reversal:
    """Work out what undoing would do, or say why it cannot be done. Nothing is changed."""
    if file.measurement.locked:
        raise Conflict(_("This measurement has been submitted and can no longer be changed."))
    if not file.imported:
        raise Conflict(_("This file has not been imported."))
    if file.archived:
        raise Conflict(_("This import has already been undone."))
    if file.time_history:
        raise Conflict(_("This file is of a time history. Remove the history on its own page."))
    return reversal_of(file)


@transaction.atomic
def undo_import(actor: User, file: MeterFile, digest: str | None = None) -> Reversal:
    """Put back what the file's import changed. `digest` is of the reversal that the user saw."""
    measurement = lock_draft(actor, file.measurement)
    file = lock(file)
    file.measurement = measurement
    reversal = foresee_undoing(file)
    # This also settles all that the reversal works out lazily, before anything is written.
    account = account_of(reversal)
    if reversal.kept_rows and not account.put_back:
        raise Conflict([_("Nothing can be put back."), *account.not_put_back])
    if digest not in (None, digest_of(reversal)):
        raise Conflict(_("The measurement has changed since this was shown. Check it again."))
    for each in reversal.rows:
        if not each.stays:
            write(actor, copy(each.row), each.former_values())
    put_back_details(actor, reversal.details)
    for joined in reversal.files:  # one that is still the origin of some figures stays listed
        write(actor, joined, {"undone": True, "archived": not reversal.kept_rows})
    return reversal


def put_back_details(actor: User, details: Details) -> None:
    _put_back_visits(actor, details)
    _put_back_periods(actor, details)


def _put_back_visits(actor: User, details: Details) -> None:
    for dropped in unhindered(details.dropped_visits):
        save_visit(actor, dropped.visit, {"archived": False})
    if (visits := details.visits_afterwards()) != details.work.visits:
        save_measurement(actor, details.work.measurement, {"visits": visits})
    for retimed in unhindered(details.retimed_visits):
        times = {"started_at": retimed.former.started_at, "ended_at": retimed.former.ended_at}
        save_visit(actor, retimed.visit, times)
    for added in unhindered(details.added_visits):
        if added.is_spare:
            save_visit(actor, added.visit, {"archived": True})


def _put_back_periods(actor: User, details: Details) -> None:
    measurement = lock(details.work.measurement)
    before, periods = periods_of(measurement), details.periods_afterwards()
    if periods == sorted(before):
        return
    setup = {**measurement.setup, "periods": periods}
    measurement = save_measurement(actor, measurement, {"setup": setup})
    rows = list(measurement.readings.all())
    taken = {(row.grid, row.position) for row in rows if not row.archived}
    for row, place in details.carried_rows(rows):
        grid = row.point_id, row.room_id, place["period"], row.role
        is_free = row.archived or (grid, place.get("position", row.position)) not in taken
        if is_free and place["period"] == periods[0]:
            write(actor, row, place)
    carry_readings(actor, measurement, before)
