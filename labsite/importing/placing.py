"""Where in a measurement a reading can go, and what it becomes there."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.utils import timezone

from calculations.bands import sum_into_octaves
from calculations.levels import HIGHEST_LEVEL, LOWEST_LEVEL
from calculations.noise.documents import DAY_END, DAY_START
from calculations.rounding import rounded
from calculations.weighting import unweighted
from labsite.core.search import fold
from labsite.importing.candidates import Candidate
from labsite.measurements.models import Period, Reading
from labsite.measurements.models.reading import ImportNotes
from labsite.methods.base.fieldwork import Fieldwork
from labsite.methods.base.sheets import EVENTS, Block, Sheet

_MAXIMA_BEST_FIRST = ("LASmax", "LAmax", "LAFmax")
_BACKGROUND = re.compile(r"\bфон|background")


@dataclass(frozen=True)
class Destination:
    sheet: Sheet
    block: Block

    @property
    def key(self) -> str:
        return f"{self.sheet.key}/{self.block.role}"

    def __str__(self) -> str:
        return " · ".join(filter(None, [self.sheet.title, str(self.block.title)]))

    @property
    def is_background(self) -> bool:
        return self.block.role == "background"

    def takes(self, candidate: Candidate, values: Mapping[str, Any]) -> bool:
        if candidate.is_reverberation != (self.block.role == "reverberation"):
            return False
        return self.block.uses(Reading(**self.fitted(candidate, values)))

    def fitted(self, candidate: Candidate, values: Mapping[str, Any]) -> dict[str, Any]:
        """Where the grid takes single events, a reading's exposure level is one."""
        exposure = candidate.reading.levels.get("LAE")
        has_event = exposure is not None and EVENTS in self.block.columns
        return {**values, "events": [rounded(exposure or 0)] if has_event else []}


def destinations_of(work: Fieldwork) -> list[Destination]:
    return [Destination(sheet, block) for sheet in work.sheets for block in sheet.blocks]


def values_of(candidate: Candidate, work: Fieldwork) -> dict[str, Any]:
    """The fields of a Reading. All its figures are kept, whichever the grid shows now."""
    reading = candidate.reading
    if candidate.is_reverberation:
        spectra = {"octaves": reading.octaves, "thirds": reading.thirds}
        return {name: {b: rounded(t, 3) for b, t in each.items()} for name, each in spectra.items()}
    thirds = unweighted(reading.thirds, candidate.weighting or "Z")
    octaves = sum_into_octaves(thirds) | unweighted(reading.octaves, candidate.weighting or "Z")
    maximum = next((name for name in _MAXIMA_BEST_FIRST if name in reading.levels), None)
    names = {"LAeq": "LAeq", "LAmax": maximum, "LAImax": "LAImax"}
    levels = _in_tenths(
        {n: reading.levels[own] for n, own in names.items() if own in reading.levels}
    )
    notes = ImportNotes(
        fast_maximum=levels.get("LAmax") if maximum == "LAFmax" else None,
        weighting=candidate.weighting if thirds or octaves else None,
        left_out=list(candidate.left_out),
    )
    return {
        "start": reading.start
        and timezone.make_aware(reading.start, work.measurement.project.zone),
        "duration": reading.duration,
        "levels": levels,
        "octaves": _in_tenths(octaves),
        "thirds": _in_tenths(thirds),
        "overload": reading.overload,
        "import_notes": notes.model_dump(mode="json", exclude_defaults=True),
    }


def _in_tenths(levels: Mapping[str, float]) -> dict[str, float]:
    """As a protocol prints them, so that its reader can repeat the calculation."""
    return {n: rounded(each) for n, each in levels.items() if LOWEST_LEVEL <= each <= HIGHEST_LEVEL}


def _period_at(start: datetime) -> str:
    return Period.DAY if DAY_START <= start.hour * 3600 < DAY_END else Period.NIGHT


def _words_of(candidate: Candidate) -> str:
    return fold(candidate.reading.label or candidate.files[0].name).replace("_", " ")


def is_named_background(candidate: Candidate) -> bool:
    return bool(_BACKGROUND.search(_words_of(candidate)))


def in_its_period(candidate: Candidate, options: Sequence[Destination]) -> list[Destination]:
    start = candidate.reading.start
    return [each for each in options if not start or each.sheet.period in ("", _period_at(start))]


def likeliest(candidate: Candidate, options: Sequence[Destination]) -> Destination | None:
    """By the reading's time, and by what its label or its file's name says. None if in doubt."""
    words, is_background = _words_of(candidate), is_named_background(candidate)
    left = [
        each for each in in_its_period(candidate, options) if each.is_background == is_background
    ]

    def is_named(each: Destination) -> bool:
        name = re.escape(fold(str(each.sheet.point or "")))
        return bool(name and re.search(rf"(?<![\w.-]){name}(?![\w-])", words))

    left = list(filter(is_named, left)) or left
    return left[0] if len(left) == 1 else None
