"""Times were typed off a clock at the site, so correcting its zone must not change them."""

from typing import Any
from zoneinfo import ZoneInfo

from django.utils.translation import gettext as _

from labsite.audit.batches import Batch, BatchesByOwner
from labsite.audit.models import Record
from labsite.core.progress import tracked
from labsite.measurements.models import Measurement
from labsite.projects.models import Project


def keep_wall_clock(
    batches: BatchesByOwner, project: Project, old_zone: ZoneInfo, **signal: Any
) -> list[Batch]:
    def move(batch: Batch, record: Record, *names: str) -> None:
        times = {name: at for name in names if (at := getattr(record, name))}
        on_the_clock = {name: at.astimezone(old_zone) for name, at in times.items()}
        batch.write(record, {n: at.replace(tzinfo=project.zone) for n, at in on_the_clock.items()})

    def move_visits(batch: Batch, project: Project) -> None:
        for visit in project.visits.all():
            move(batch, visit, "started_at", "ended_at")

    def move_measurement(batch: Batch, measurement: Measurement) -> None:
        move(batch, measurement, "started_at", "ended_at")
        timed = list(measurement.readings.exclude(start=None))
        for reading in tracked(timed, _("Moving the readings")):
            move(batch, reading, "start")

    return [
        batches.filled(project, move_visits),
        *(batches.filled(each, move_measurement) for each in project.measurements.all()),
    ]
