import math

from django.core.exceptions import ValidationError
from django.db import transaction
from django.dispatch import Signal
from django.utils.translation import gettext as _

from labsite.accounts.models import User
from labsite.accounts.roles import STAFF, require_role
from labsite.accounts.services import save_client
from labsite.audit.services import Values, lock, refuse_move, save_record, write
from labsite.core.pictures import with_pictures
from labsite.projects.models import Marker, Plan, Point, Project

# Sent inside the transaction, with `actor`, `project` and `old_zone`.
zone_corrected = Signal()


@transaction.atomic
def save_project(
    actor: User, project: Project, values: Values, version: int | None = None
) -> Project:
    """Its client may be a new one."""
    require_role(actor, STAFF)
    project = lock(project, version)
    if "client" in values and values["client"].pk is None:
        save_client(actor, values["client"], {})
    old_zone = project.zone if project.pk else None
    write(actor, project, values)
    if old_zone not in (None, project.zone):
        zone_corrected.send(Project, actor=actor, project=project, old_zone=old_zone)
    return project


def save_point(actor: User, point: Point, values: Values, version: int | None = None) -> Point:
    require_role(actor, STAFF)
    refuse_move(point, values, "project")
    if values.get("order", point.order) is None:
        last = (values.get("project") or point.project).points.last()
        values = {**values, "order": math.floor(last.order) + 1 if last else 1}
    return save_record(actor, point, values, version)


def save_plan(actor: User, plan: Plan, values: Values, version: int | None = None) -> Plan:
    require_role(actor, STAFF)
    refuse_move(plan, values, "project")
    if plan.pk and values.get("original"):  # its markers would stand in the wrong places
        raise ValidationError({"original": _("This cannot be changed once the record exists.")})
    return save_record(actor, plan, with_pictures(values, first_page_only=True), version)


@transaction.atomic
def save_marker(actor: User, marker: Marker, values: Values, version: int | None = None) -> Marker:
    require_role(actor, STAFF)
    refuse_move(marker, values, "plan", "point")
    plan = lock(values.get("plan") or marker.plan)
    marker = save_record(actor, marker, values, version)
    if marker.point and marker.point.project_id != plan.project_id:
        raise ValidationError({"point": _("Choose a point of the plan's own project.")})
    return marker
