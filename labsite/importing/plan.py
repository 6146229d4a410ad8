"""Everything that an import would do, worked out afresh for its page and for its confirmation."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property
from typing import Any

from labsite.importing.candidates import Candidate, Source, sources_of
from labsite.importing.placing import Destination, destinations_of, values_of
from labsite.measurements.models import MeterFile
from labsite.methods.base.fieldwork import Fieldwork


@dataclass(frozen=True)
class Offer:
    candidate: Candidate
    values: dict[str, Any]
    options: list[Destination]


@dataclass(frozen=True)
class Plan:
    work: Fieldwork
    files: list[MeterFile]  # that are waiting

    @cached_property
    def sources(self) -> list[Source]:
        by_period = any(sheet.period for sheet in self.work.sheets)
        return sources_of([file for file in self.files if file.is_ready], by_period)

    @cached_property
    def offers(self) -> list[Offer]:
        destinations = destinations_of(self.work)
        return [
            Offer(
                candidate, values, [each for each in destinations if each.takes(candidate, values)]
            )
            for source in self.sources
            for candidate in source.candidates
            for values in [values_of(candidate, self.work)]
        ]

    @property
    def unready_files(self) -> list[MeterFile]:
        return [file for file in self.files if not file.is_ready]

    @cached_property
    def twins(self) -> dict[int, MeterFile]:
        """For each file, an earlier one with the same bytes; of this measurement if it has one."""
        earlier = MeterFile.objects.filter(sha256__in=[file.sha256 for file in self.files])
        others = list(earlier.filter(archived=False).select_related("measurement__project"))
        others.sort(key=lambda each: each.measurement_id == self.work.measurement.pk)
        return {
            file.pk: other
            for file in self.files
            for other in others
            if other.sha256 == file.sha256
            and (other.imported or (other.pk < file.pk and other in self.files))
        }

    def is_repeat(self, candidate: Candidate) -> bool:
        twins = filter(None, (self.twins.get(file.pk) for file in candidate.files))
        return any(twin.measurement_id == self.work.measurement.pk for twin in twins)

    def better_start(self, offers: list[Offer]) -> datetime | None:
        """A measurement is often made at the desk, and then starts long after its readings."""
        starts = [each.values["start"] for each in offers if each.values.get("start")]
        starts += [row.start for row in self.work.readings if row.start] if starts else []
        if not starts:
            return None
        first: datetime = min(starts).replace(second=0, microsecond=0)
        wait = first - self.work.measurement.started_at
        return None if timedelta(0) <= wait < timedelta(days=1) else first
