import math

from django.db import transaction
from django.dispatch import Signal

from labsite.accounts.models import User
from labsite.accounts.roles import STAFF, require_role
from labsite.audit.services import Values, lock, refuse_move, save_record, write
from labsite.projects.models import Point, Project

# Sent inside the transaction, with `actor`, `project` and `old_zone`.
zone_corrected = Signal()


@transaction.atomic
def save_project(
    actor: User, project: Project, values: Values, version: int | None = None
) -> Project:
    require_role(actor, STAFF)
    project = lock(project, version)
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
