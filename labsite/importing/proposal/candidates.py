"""What the files that are waiting hold: sources, each of which offers some readings."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import timedelta
from functools import cached_property
from operator import itemgetter

from calculations.weighting import Weighting
from labsite.importing.arrays import load_export
from labsite.importing.history import (
    MOST_LISTED_ROWS,
    Piece,
    is_history,
    is_located,
    pieces,
    span_of,
)
from labsite.importing.untimed_logs import merged_if_untimed
from labsite.measurements.models import MeterFile
from labsite.measurements.models.meter_file import Interval
from labsite.meterfiles.files.limits import MOST_PLACED_ROWS
from labsite.meterfiles.readings.export import Decay, Export, MeterReading
from labsite.meterfiles.readings.merging import belong_together, side_by_side

_LONG_LOG = timedelta(hours=2)


@dataclass(frozen=True)
class Candidate:
    """A reading on offer. Of reverberation times, its bands hold seconds."""

    key: str
    files: Sequence[MeterFile]
    reading: MeterReading
    weighting: Weighting | None = None
    left_out: Sequence[Interval] = ()
    is_reverberation: bool = False
    period_level: float | None = None  # of a picked interval: LAeq of its period's whole record


@dataclass(frozen=True)
class Source:
    """One file, or several of one measurement joined by time. The first keeps the intervals."""

    files: Sequence[MeterFile]
    export: Export
    by_period: bool  # as is every method that has points

    @property
    def lead(self) -> MeterFile:
        return self.files[0]

    @cached_property
    def is_history(self) -> bool:
        return is_history(self.export.series)

    @cached_property
    def span(self) -> Interval:
        """Of a time history."""
        return span_of(self.export.series)

    @property
    def is_long_log(self) -> bool:
        """Say whether it is too long to be meant as one reading, and has no intervals picked."""
        if not (self.is_history and self.by_period) or self.lead.intervals:
            return False
        return self.span.end - self.span.start >= _LONG_LOG

    @cached_property
    def is_located(self) -> bool:
        decays = (each.place and each.place.is_located for each in self.export.decays)
        return is_located(self.export.series) or any(decays)

    @property
    def most_rows(self) -> int:
        return MOST_PLACED_ROWS if self.is_located and self.by_period else MOST_LISTED_ROWS

    @property
    def is_too_long(self) -> bool:
        rows = len(self.export.series) + len(self.export.decays)
        return not self.is_history and rows > self.most_rows

    def _pieces(self) -> list[Piece]:
        if self.is_history:
            return list(pieces(self.export, self.lead.marked_intervals, self.by_period))
        return [] if self.is_too_long else [Piece(each, []) for each in self.export.series]

    @cached_property
    def _periods_picked_from(self) -> list[MeterReading]:
        """Each day and night of the record, less what is left out. None unless some is picked."""
        marked = self.lead.marked_intervals if self.is_history and self.by_period else []
        left_out = [each for each in marked if each.reason]
        if len(left_out) == len(marked):
            return []
        return [each.reading for each in pieces(self.export, left_out, by_period=True)]

    def _period_level(self, picked: MeterReading) -> float | None:
        begun = [
            (each.start, each.levels.get("LAeq"))
            for each in self._periods_picked_from
            if each.label == picked.label or not each.label
            if each.start and picked.start and each.start <= picked.start
        ]
        return max(begun, key=itemgetter(0))[1] if begun else None

    @cached_property
    def candidates(self) -> list[Candidate]:
        found = [
            Candidate(
                "",
                self.files,
                piece.reading,
                self.export.weighting,
                piece.left_out,
                period_level=self._period_level(piece.reading),
            )
            for piece in self._pieces()
        ]
        for decay in () if self.is_too_long else self.export.decays:
            found.append(Candidate("", self.files, _as_reading(decay), is_reverberation=True))
        return [replace(each, key=self._key(n, each)) for n, each in enumerate(found)]

    def _key(self, number: int, candidate: Candidate) -> str:
        """It changes with the figures, so nothing is imported that the page did not show."""
        shown = repr((candidate.reading, candidate.weighting)).encode()
        return f"{self.lead.pk}-{number}-{hashlib.sha256(shown).hexdigest()[:10]}"


def _as_reading(decay: Decay) -> MeterReading:
    spectra: dict[str, dict[str, float]] = {"octaves": {}, "thirds": {}}
    for name, time in decay.times.items():
        kind, _dot, band = name.partition(".")
        spectra[kind][band] = time
    octaves, thirds = spectra.values()
    return MeterReading(None, None, False, {}, octaves, thirds, place=decay.place)


def sources_of(files: Sequence[MeterFile], by_period: bool) -> list[Source]:
    sources: list[Source] = []
    for file in files:
        export = merged_if_untimed(load_export(file))
        for place, other in enumerate(sources):
            if belong_together(other.export, export):
                joined = side_by_side(other.export, export)
                sources[place] = Source([*other.files, file], joined, by_period)
                break
        else:
            sources.append(Source([file], export, by_period))
    return sources
