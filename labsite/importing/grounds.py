"""What an import or its undoing rests on, while it is worked out with no lock."""

from django.db.models import Q
from django.utils.translation import gettext as _

from labsite.accounts.models import User
from labsite.accounts.roles import STAFF, require_role
from labsite.audit.short_turns import changes_to
from labsite.core.errors import Conflict
from labsite.measurements.drafts import refuse_if_archived
from labsite.measurements.models import Measurement
from labsite.projects.models import Project


def as_stored(measurement: Measurement) -> Measurement:
    stored = Measurement.objects.select_related("project__client", "profile")
    found: Measurement = stored.get(pk=measurement.pk)
    return found


def read_draft(actor: User, measurement: Measurement) -> Measurement:
    """Read a measurement afresh and refuse it as `lock_draft` would, but take no lock."""
    require_role(actor, STAFF)
    measurement = as_stored(measurement)
    if measurement.locked:
        raise Conflict(_("This measurement has been submitted and can no longer be changed."))
    refuse_if_archived(measurement)
    return measurement


def changes_under(measurement: Measurement) -> Q:
    """Match every entry of the log but those that cannot bear on a measurement's rows and visits.

    Of the project's other measurements, only those into the same room count as a whole. Of the
    rest it matters which visits they have, and whether they are submitted.
    """
    own = Measurement.objects.filter(pk=measurement.pk)
    rooms = own.exclude(receiving_room=None).values("receiving_room")
    others = Measurement.objects.exclude(pk=measurement.pk).exclude(receiving_room__in=rooms)
    within_others = changes_to(others) & ~Q(record_type=Measurement._meta.label_lower)
    elsewhere = changes_to(
        Project.objects.exclude(pk=measurement.project_id),
        others.exclude(project=measurement.project_id),
    )
    # Whatever a protocol does to a measurement is logged on that too.
    return ~(within_others | elsewhere | Q(owner_type="protocols.protocol"))
