from django.dispatch import Signal

from labsite.accounts.models import User
from labsite.accounts.roles import STAFF, require_role
from labsite.accounts.services import save_client
from labsite.audit.applying import apply
from labsite.audit.batches import Batch
from labsite.audit.services import Values, lock, write
from labsite.audit.short_turns import changes_to, in_a_short_turn
from labsite.projects.models import Project

# Sent before the transaction, with `batch`, `old_zone`, and `project` as it is going to be.
correcting_zone = Signal()


def save_project(
    actor: User, project: Project, values: Values, version: int | None = None
) -> Project:
    """Create or change a project, whose client may be a new one."""
    require_role(actor, STAFF)

    def prepare() -> Batch:
        batch = Batch(actor)
        if project.pk and "time_zone" in values:
            _follow_zone(batch, Project.objects.get(pk=project.pk), values["time_zone"])
        return batch

    def store(batch: Batch) -> Project:
        saved = lock(project, version)
        if "client" in values and values["client"].pk is None:
            save_client(actor, values["client"], {})
        write(actor, saved, values)
        batch.store()
        return saved

    owners = (project, project.measurements.all()) if project.pk else ()
    return in_a_short_turn(prepare, store, changes_to(*owners))


def _follow_zone(batch: Batch, project: Project, zone: str) -> None:
    old_zone = project.zone
    if zone != project.time_zone:
        apply(project, {"time_zone": zone})
        correcting_zone.send(Project, batch=batch, project=project, old_zone=old_zone)
