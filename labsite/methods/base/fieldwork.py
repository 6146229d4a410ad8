"""Everything stored about one measurement, read once and handed to its method."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from typing import Any, Protocol, Self

from django.utils import timezone

from calculations.equipment import LONGEST_MEASUREMENT, Climate, Equipment, FieldCalibration
from labsite.accounts.models import User
from labsite.instruments.models import Instrument
from labsite.measurements.models import Limit, Measurement, MeterFile, Reading
from labsite.methods.base.on_site import SITE
from labsite.methods.base.setup import Setup
from labsite.methods.base.sheets import Block, Sheet
from labsite.projects.models import Point


class SheetMaker(Protocol):
    """The part of a method that arranges a measurement's rows into grids."""

    @property
    def setup(self) -> type[Setup]: ...
    @property
    def sheets(self) -> Callable[["Fieldwork"], list[Sheet]]: ...
    @property
    def on_site(self) -> Callable[["Fieldwork"], Block] | None: ...


@dataclass(frozen=True)
class Fieldwork:
    measurement: Measurement
    method: SheetMaker
    readings: list[Reading]
    points: list[Point] = field(default_factory=list)
    staff: list[User] = field(default_factory=list)
    instruments: list[Instrument] = field(default_factory=list)
    limits: list[Limit] = field(default_factory=list)
    deleted_readings: list[Reading] = field(default_factory=list)

    @classmethod
    def load(cls, measurement: Measurement, method: SheetMaker) -> Self:
        kinds = Instrument.Kind.values
        instruments = measurement.instruments.prefetch_related("calibrations")
        readings = list(measurement.readings.all())
        return cls(
            measurement,
            method,
            readings=[row for row in readings if not row.archived],
            deleted_readings=[row for row in readings if row.archived],
            points=list(measurement.points.all()),
            staff=list(measurement.staff.all()),
            instruments=sorted(instruments, key=lambda each: kinds.index(each.kind)),
            limits=list(measurement.limits.select_related("confirmed_by")),
        )

    @property
    def is_stored(self) -> bool:
        """False on a calculator page, which has no project, staff or instruments."""
        return self.measurement.pk is not None

    @cached_property
    def setup(self) -> Any:
        return self.method.setup.model_validate(self.measurement.setup)

    @cached_property
    def sheets(self) -> list[Sheet]:
        return self.method.sheets(self)

    @cached_property
    def site_sheet(self) -> Sheet | None:
        on_site = self.method.on_site
        return Sheet([on_site(self)], name=SITE) if on_site else None

    def sheet(self, key: str | None) -> Sheet | None:
        return self._sheets_by_key.get(key or "")

    def sheet_at(self, point: Point | None = None, period: str = "") -> Sheet:
        return self._sheets_by_key[Sheet([], point, period).key]

    @cached_property
    def _sheets_by_key(self) -> dict[str, Sheet]:
        return {sheet.key: sheet for sheet in self.sheets}

    def rows(self, sheet: Sheet, role: str) -> list[Reading]:
        return self._rows_by_place[sheet.point.pk if sheet.point else None, sheet.period, role]

    def rows_in_use(self, sheet: Sheet, role: str) -> list[Reading]:
        block = sheet.block(role)
        return [row for row in self.rows(sheet, role) if block and block.uses(row)]

    def spectra(self, sheet: Sheet, role: str) -> list[dict[str, float]]:
        """Of the rows in use, in the bands that their grid shows."""
        block = sheet.block(role)
        columns = block.figure_columns if block else []
        rows = ({c.band: c.value_in(row) for c in columns} for row in self.rows_in_use(sheet, role))
        return [{band: value for band, value in row.items() if value is not None} for row in rows]

    def all_rows_in_use(self) -> Iterator[tuple[Sheet, Reading]]:
        for sheet in self.sheets:
            for block in sheet.blocks:
                yield from ((sheet, row) for row in self.rows_in_use(sheet, block.role))

    @cached_property
    def _rows_by_place(self) -> dict[tuple[int | None, str, str], list[Reading]]:
        rows = defaultdict(list)
        for reading in self.readings:
            rows[reading.point_id, reading.period, reading.role].append(reading)
        return rows

    @cached_property
    def files_by_reading(self) -> dict[int, list[MeterFile]]:
        files = defaultdict(list)
        links = Reading.files.through.objects.filter(reading__measurement=self.measurement.pk)
        for link in links.select_related("meterfile").order_by("pk") if self.is_stored else ():
            files[link.reading_id].append(link.meterfile)
        return files

    @cached_property
    def files_in_use(self) -> list[MeterFile]:
        rows = (row for _sheet, row in self.all_rows_in_use())
        return list(dict.fromkeys(file for row in rows for file in self.files_by_reading[row.pk]))

    def instruments_of(self, kind: Instrument.Kind) -> list[Instrument]:
        return [instrument for instrument in self.instruments if instrument.kind == kind]

    def at_the_site(self, moment: datetime) -> datetime:
        """Wall-clock time, as documents and protocols have it."""
        return timezone.make_naive(moment, self.measurement.project.zone)

    @cached_property
    def ended_at(self) -> datetime:
        started_at = self.measurement.started_at
        ends = (row.end for _sheet, row in self.all_rows_in_use() if row.end)
        plausible = (end for end in ends if end - started_at < LONGEST_MEASUREMENT)
        return self.measurement.ended_at or max([started_at, *plausible])

    def equipment(self) -> Equipment:
        return Equipment(
            first_date=self.at_the_site(self.measurement.started_at).date(),
            last_date=self.at_the_site(self.ended_at).date(),
            instruments=[instrument.for_calculation() for instrument in self.instruments],
        )

    def instrument_facts(self) -> dict[str, Any]:
        """The fields of an `Instrumented` document."""
        if not self.is_stored:
            return {}
        before, after = self.measurement.calibration_before, self.measurement.calibration_after
        return {
            "equipment": self.equipment(),
            "calibration": FieldCalibration(before=before, after=after),
            "weather": Climate.model_validate(self.measurement, from_attributes=True),
        }
