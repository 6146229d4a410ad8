"""Times were typed off a clock at the site, so correcting its zone must not change them."""

from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo

from django.utils.translation import gettext as _

from labsite.audit.batches import Batch
from labsite.core.progress import tracked
from labsite.projects.models import Project


def keep_wall_clock(batch: Batch, project: Project, old_zone: ZoneInfo, **signal: Any) -> None:
    def moved(moment: datetime | None) -> datetime | None:
        return moment and moment.astimezone(old_zone).replace(tzinfo=project.zone)

    measurements = list(project.measurements.all())
    for record in (*project.visits.all(), *measurements):
        times = {name: moved(getattr(record, name)) for name in ("started_at", "ended_at")}
        batch.write(record, times)
    readings = [row for each in measurements for row in each.readings.exclude(start=None)]
    for reading in tracked(readings, _("Moving the readings")):
        batch.write(reading, {"start": moved(reading.start)})
