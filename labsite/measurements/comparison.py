"""A prediction beside another variant, or beside what was then measured in the building."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Self

from django.utils.translation import gettext as _

from calculations.bands import Bands, sum_into_octaves
from calculations.charts import TALL
from calculations.prediction.results import Accuracy
from calculations.rounding import rounded
from labsite.audit.values import is_blank
from labsite.core.formats import as_entered, fixed
from labsite.core.forms import Group
from labsite.core.nested import flatten
from labsite.measurements.charts import Series, band_chart
from labsite.measurements.fieldwork import Fieldwork
from labsite.measurements.panels import Panel, band_tables
from labsite.measurements.tables import Cell, Row, Table

_SYMBOLS = {"normalized": "L′_{n}", "standardized": "L′_{nT}"}


@dataclass(frozen=True)
class Summary:
    """By `normalized` and `standardized`. A measurement has no `accuracy`."""

    ratings: Mapping[str, int]
    levels: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    bands: Bands = "third"
    accuracy: Accuracy | None = None
    is_upper_bound: bool = False

    @classmethod
    def of(cls, result: Mapping[str, Any], bands: Bands, accuracy: Accuracy | None = None) -> Self:
        rated = {name: result[name] for name in _SYMBOLS if name in result}
        ratings = {name: each.rating for name, each in rated.items()}
        return cls(ratings, {name: each.levels for name, each in rated.items()}, bands, accuracy)

    def spectrum(self, name: str, bands: Bands) -> Mapping[str, float]:
        levels = self.levels.get(name, {})
        if bands == self.bands:
            return levels
        return {band: rounded(level) for band, level in sum_into_octaves(levels).items()}


@dataclass(frozen=True)
class Comparison:
    first: Summary  # a prediction
    second: Summary

    @property
    def is_with_measurement(self) -> bool:
        return self.second.accuracy is None

    @property
    def labels(self) -> tuple[str, str]:
        if self.is_with_measurement:
            return _("Predicted"), _("Measured")
        return _("This variant"), _("The other")

    def _difference(self, name: str) -> int:
        return self.second.ratings[name] - self.first.ratings[name]

    @property
    def _shared(self) -> list[str]:
        return [name for name in _SYMBOLS if name in self.second.ratings]

    def agreement(self) -> str:
        accuracy = self.first.accuracy
        if accuracy is None or not self.is_with_measurement:
            return ""
        if self.second.is_upper_bound:
            return _("The background limits the measured rating, so the real one may be lower.")
        difference = self._difference(self._shared[0])
        wording = {
            "usual": _(
                "The difference, %(difference)s dB, is within the model's usual %(usual)s dB."
            ),
            "possible": _(
                "The difference, %(difference)s dB, is above the model's usual %(usual)s dB, but "
                "within the %(greatest)s dB that it may reach."
            ),
            "beyond": _(
                "The difference, %(difference)s dB, is beyond the %(greatest)s dB that the model's "
                "accuracy explains. Check the inputs, and the workmanship."
            ),
        }[accuracy.grade(difference)]
        figures = {
            "difference": abs(difference),
            "usual": accuracy.usual,
            "greatest": accuracy.greatest,
        }
        return wording % {name: as_entered(value) for name, value in figures.items()}

    def panels(self) -> list[Panel]:
        at_most = "≤ " if self.second.is_upper_bound else ""
        rows = [
            Row(
                _SYMBOLS[name].replace("}", ",w}"),
                [
                    Cell(as_entered(self.first.ratings[name])),
                    Cell(at_most + as_entered(self.second.ratings[name])),
                    Cell(at_most + as_entered(self._difference(name), signed=True)),
                ],
                strong=True,
            )
            for name in self._shared
        ]
        table = Table(_("Rating, dB"), [*self.labels, _("Difference")], rows)
        return [Panel(_("Ratings"), tables=[table], footnote=self.agreement()), *self._spectra()]

    def _spectra(self) -> list[Panel]:
        name = self._shared[0]
        with_levels = [each.bands for each in (self.first, self.second) if each.levels]
        bands: Bands = "octave" if "octave" in with_levels else "third"
        first, second = (each.spectrum(name, bands) for each in (self.first, self.second))
        centres = sorted({*first, *second}, key=float)
        if not centres:
            return []
        differences = {band: second[band] - first[band] for band in first.keys() & second.keys()}
        columns = [
            (
                label,
                {
                    band: Cell(fixed(value, signed=each is differences))
                    for band, value in each.items()
                },
            )
            for label, each in zip(
                (*self.labels, _("Difference")), (first, second, differences), strict=True
            )
            if each
        ]
        series = [Series(self.labels[0], first), Series(self.labels[1], second, "other")]
        chart = band_chart(_("Impact sound level"), centres, series, frame=TALL)
        return [
            Panel(f"{_SYMBOLS[name]}, {_('dB')}", tables=band_tables(centres, columns), chart=chart)
        ]


def differing_inputs(first: Fieldwork, second: Fieldwork) -> list[tuple[str, str, str]]:
    """Between two variants of one method: the label, and the two values."""
    method = first.measurement.definition
    if second.measurement.method != method.name:
        return []
    own, other = (flatten(each.setup.stored()) for each in (first, second))
    changed = [name for name in own if own[name] != other[name]]
    own, other = (_shown_answers(method.layout, each) for each in (own, other))
    found = [
        (
            *method.setup.describe(name, own.get(name)),
            method.setup.describe(name, other.get(name))[1],
        )
        for name in changed
        if own.get(name) != other.get(name)
    ]
    own, other = (_spectra_in_words(each) for each in (first, second))
    for role in {**own, **other}:
        if own.get(role) != other.get(role):
            found.append(
                (str(method.wording[f"role.{role}"]), own.get(role, "—"), other.get(role, "—"))
            )
    return found


def _shown_answers(layout: Sequence[Group], answers: Mapping[str, Any]) -> dict[str, Any]:
    """Those that are filled in and that the form shows. A hidden one keeps what was once typed."""
    shown: dict[str, Any] = {}
    for group in layout:
        if group.shown_if:
            control, values = group.shown_if
            if str(shown.get(control.removeprefix("setup."), "")).lower() not in values:
                continue
        names = (name.removeprefix("setup.") for name in group.names)
        shown |= {name: answers[name] for name in names if not is_blank(answers.get(name))}
    return shown


def _spectra_in_words(work: Fieldwork) -> dict[str, str]:
    return {
        block.role: "; ".join(map(as_entered, spectrum.values()))
        for sheet in work.sheets
        for block in sheet.blocks
        for spectrum in work.spectra(sheet, block.role)
    }
