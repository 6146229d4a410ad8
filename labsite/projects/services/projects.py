from django.db import transaction
from django.dispatch import Signal

from labsite.accounts.models import User
from labsite.accounts.roles import STAFF, require_role
from labsite.accounts.services import save_client
from labsite.audit.services import Values, lock, write
from labsite.projects.models import Project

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
