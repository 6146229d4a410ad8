"""One point in one period, as tables A.1 and A.2 and its chart show it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import timedelta

from django.utils.translation import gettext as _

from calculations.charts import Frame
from calculations.noise.documents import BROADBAND, NOISE_BANDS, NoiseDocument, numbered
from calculations.noise.results import NoiseResult, Quantity
from calculations.noise.survey_document import SurveyPoint
from labsite.core.formats import as_entered, level, sentence, time_span
from labsite.methods.base.sheets import place_in_words
from labsite.methods.noise.tables import Figures, annex_tables
from labsite.projects.models.room import point_title, room_label
from labsite.results.charts import Chart, Series, band_chart
from labsite.results.quantities import LEVEL_SYMBOLS, heading
from labsite.results.tables import Table

# So low that two points, each with its chart, share a page.
_LOW = Frame(width=500, height=178, left=34, right=472, top=22, bottom=158)


@dataclass(frozen=True)
class Section:
    """One point in one period."""

    point: SurveyPoint
    document: NoiseDocument
    result: NoiseResult
    path: str

    @property
    def place(self) -> str:
        return place_in_words(self.title, self.document.period)

    @property
    def title(self) -> str:
        return point_title(self.point.name, self.point.section, self.point.unit, self.point.room)

    @property
    def room(self) -> str:
        return room_label(self.point.section, self.point.unit, self.point.room)

    @property
    def room_key(self) -> object:
        """The same for all the points of one room. Corridors differ only in their storeys."""
        return (self.room, self.point.floor) if self.room else self.title

    @property
    def place_with_room(self) -> str:
        return self.place if self.point.room in self.title else f"{self.room}, {self.place}"

    @property
    def when(self) -> str:
        timed = [(each.start, each.duration or 0) for each in self.document.readings if each.start]
        if not timed:
            return ""
        ends = (start + timedelta(seconds=duration) for start, duration in timed)
        return time_span(min(start for start, _duration in timed), max(ends))

    @property
    def began(self) -> str:
        starts = [each.start for each in self.document.readings if each.start]
        return f"{min(starts):%d.%m %H:%M}" if starts else ""

    @property
    def is_steady(self) -> bool:
        return self.document.character == "steady"

    @property
    def has_masked_levels(self) -> bool:
        quantities = (*self.result.quantities.values(), *self.result.octaves.values())
        return any(quantity.K1 is None for quantity in quantities)

    def columns(self, names: Iterable[str], field: str = "quantities") -> list[Figures]:
        quantities = getattr(self.result, field)
        return [
            Figures(self.heading(name), quantities[name], f"{self.path}/{field}/{name}")
            for name in names
            if name in quantities
        ]

    def heading(self, name: str) -> str:
        if name not in LEVEL_SYMBOLS:
            return heading(name)
        symbol = "L_{A}" if self.is_steady and name == "LAeq" else heading(name)
        return f"{symbol}, {_('dBA')}"

    def tables(self) -> list[Table]:
        levels, bands = self.columns(BROADBAND), self.columns(NOISE_BANDS[self.document.bands])
        spectrum_caption = (
            _("Sound pressure levels, dB, in third-octave bands, Hz")
            if self.document.bands == "third"
            else _("Sound pressure levels, dB, in octave bands, Hz")
        )
        groups = (
            [(spectrum_caption, bands + levels)]
            if self.is_steady
            else [(_("Equivalent and maximum sound levels"), levels), (spectrum_caption, bands)]
        )
        octaves = self.columns(NOISE_BANDS["octave"], "octaves")
        groups.append((_("The same, summed into octave bands, Hz"), octaves))
        tables = [
            table
            for caption, columns in groups
            for table in annex_tables(caption, columns, self.document)
        ]
        # Any but the first may fall on another page than the section's heading.
        return [
            replace(table, place=self.place if index else "", is_numbered=False)
            for index, table in enumerate(tables)
        ]

    def event_lines(self) -> list[str]:
        """The exposure levels behind each LAeq that was worked out (Annex A, item 11)."""
        wording = _(
            "Reading %(number)s: LAeq over %(seconds)s s, from events with LAE %(levels)s dBA."
        )
        return [
            sentence(
                wording,
                number=str(number),
                seconds=as_entered(reading.duration),
                levels="; ".join(map(level, reading.events)),
            )
            for number, reading in numbered(self.document.readings)
            if reading.events
        ]

    def charts(self) -> list[Chart]:
        spectra = (
            (_("Spectrum"), NOISE_BANDS[self.document.bands], self.result.quantities),
            (_("Spectrum in octaves"), NOISE_BANDS["octave"], self.result.octaves),
        )
        return [
            band_chart(f"{title}: {self.place}", bands, _series(quantities), frame=_LOW)
            for title, bands, quantities in spectra
            if any(band in quantities for band in bands)
        ]


def _series(quantities: Mapping[str, Quantity]) -> list[Series]:
    def levels(figure: str) -> dict[str, float]:
        values = {name: getattr(quantity, figure) for name, quantity in quantities.items()}
        return {name: value for name, value in values.items() if value is not None}

    ratings = {band: level for band, level in levels("rating").items() if band not in BROADBAND}
    return [
        Series(_("Rating level"), ratings)
        if ratings
        else Series(_("Corrected mean"), levels("corrected")),
        Series(_("Permitted level"), levels("limit"), "reference"),
        Series(_("Background noise"), levels("background"), "minor"),
    ]
