from collections import Counter
from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from calculations.equipment import MOST_INSTRUMENTS
from calculations.noise.survey_document import MOST_POINTS
from labsite.accounts.models import User
from labsite.accounts.roles import STAFF, require_role
from labsite.audit.services import Values, lock, refuse_move, write
from labsite.core.errors import Conflict
from labsite.measurements.models import Measurement
from labsite.projects.models import Project


def lock_draft(actor: User, measurement: Measurement, version: int | None = None) -> Measurement:
    """Every edit and the submission take this lock, so no edit slips past a snapshot."""
    require_role(actor, STAFF)
    measurement = lock(measurement, version)
    if measurement.locked:
        raise Conflict(_("This measurement has been submitted and can no longer be changed."))
    return measurement


@transaction.atomic
def save_measurement(
    actor: User, measurement: Measurement, values: Values, version: int | None = None
) -> Measurement:
    measurement = lock_draft(actor, measurement, version)
    refuse_move(measurement, values, "project", "method")
    _refuse_archived(measurement, values)
    write(actor, measurement, values)
    _check_choices(measurement)
    return measurement


def _refuse_archived(measurement: Measurement, values: Values) -> None:
    """What was archived after it was chosen may stay."""
    for name in values.keys() & {"staff", "instruments", "points", "limits"}:
        already = set(getattr(measurement, name).all()) if measurement.pk else set()
        if any(each.archived for each in set(values[name]) - already):
            raise ValidationError({name: _("An archived record cannot be chosen.")})


def _check_choices(measurement: Measurement) -> None:
    problems = {}
    points = measurement.points.all()
    if any(point.project_id != measurement.project_id for point in points):
        problems["points"] = _("Choose points of the measurement's own project.")
    for name, most in (("points", MOST_POINTS), ("instruments", MOST_INSTRUMENTS)):
        if getattr(measurement, name).count() > most:
            problems[name] = _("Choose at most %(count)s.") % {"count": most}
    if not all(user.is_lab_staff for user in measurement.staff.all()):
        problems["staff"] = _("Only engineers and managers take measurements.")
    uses = Counter((limit.setting, limit.period) for limit in measurement.limits.all())
    if max(uses.values(), default=0) > 1:
        problems["limits"] = _("Choose one limit for each period: one indoors, one outdoors.")
    if measurement.profile and measurement.profile.method != measurement.method:
        problems["profile"] = _("This profile is for another method.")
    if problems:
        raise ValidationError(problems)


def keep_wall_clock(actor: User, project: Project, old_zone: ZoneInfo, **signal: Any) -> None:
    """Times were typed off a clock at the site: correcting its zone must not move them."""

    def moved(moment: datetime | None) -> datetime | None:
        return moment and moment.astimezone(old_zone).replace(tzinfo=project.zone)

    for measurement in map(lock, project.measurements.all()):
        times = {name: moved(getattr(measurement, name)) for name in ("started_at", "ended_at")}
        write(actor, measurement, times)
        for reading in measurement.readings.exclude(start=None):
            write(actor, reading, {"start": moved(reading.start)})
