"""A noise result, arranged for the page and the protocol."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import timedelta
from functools import cached_property

from django.utils.html import escape
from django.utils.translation import gettext as _

from calculations.noise.documents import BROADBAND, NOISE_BANDS, NoiseDocument, numbered
from calculations.noise.results import Excess, NoiseResult, Quantity, SurveyResult
from calculations.noise.survey_document import SurveyDocument
from calculations.results import Verdict
from labsite.core.formats import as_entered, fixed, level, sentence, time_span
from labsite.methods.base.report import Report
from labsite.methods.base.sheets import Sheet, place_in_words
from labsite.methods.noise.setup import NoiseSetup
from labsite.methods.noise.tables import Figures, annex_tables
from labsite.methods.wording.common import VERDICTS
from labsite.results.charts import Chart, Series, band_chart
from labsite.results.panels import Panel
from labsite.results.quantities import LEVEL_SYMBOLS, heading, name_of
from labsite.results.tables import Cell, Row, Table, side_by_side


@dataclass(frozen=True)
class Section:
    """One point in one period."""

    point: str
    document: NoiseDocument
    result: NoiseResult
    path: str

    @property
    def place(self) -> str:
        return place_in_words(self.point, self.document.period)

    @property
    def when(self) -> str:
        timed = [(each.start, each.duration or 0) for each in self.document.readings if each.start]
        if not timed:
            return ""
        ends = (start + timedelta(seconds=duration) for start, duration in timed)
        return time_span(min(start for start, _duration in timed), max(ends))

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
            Figures(self._heading(name), quantities[name], f"{self.path}/{field}/{name}")
            for name in names
            if name in quantities
        ]

    def _heading(self, name: str) -> str:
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
        return tables[:1] + [replace(table, place=self.place) for table in tables[1:]]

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
            band_chart(f"{title}: {self.place}", bands, _series(quantities))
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


@dataclass(frozen=True)
class NoiseReport(Report):
    setup: NoiseSetup
    document: SurveyDocument
    result: SurveyResult

    @cached_property
    def _sections(self) -> dict[tuple[str, str], Section]:
        return {
            (point.name, document.period): Section(
                point.name,
                document,
                self.result.points[p].periods[n],
                f"{self.scope}points/{p}/periods/{n}",
            )
            for p, point in enumerate(self.document.points)
            for n, document in enumerate(point.periods)
        }

    def _section_of(self, sheet: Sheet) -> Section | None:
        return self._sections.get((str(sheet.point), sheet.period))

    def sections(self) -> list[Section]:
        shown = [self._section_of(self.sheet)] if self.sheet else self._sections.values()
        return [section for section in shown if section]

    def exported_panels(self) -> list[Panel]:
        return [
            Panel(
                "", [escape(VERDICTS[verdict])] if verdict else [], each.tables(), name=each.place
            )
            for each in self.sections()
            for verdict in [each.result.verdict]
        ]

    def verdict_of(self, sheet: Sheet) -> Verdict | None:
        section = self._section_of(sheet)
        return section.result.verdict if section else None

    @cached_property
    def _worst_of_rooms(self) -> dict[tuple[str, str], Excess]:
        return {(each.point, each.period): each for each in self.result.rooms}

    def worst_among(self, sheets: Iterable[Sheet]) -> tuple[Verdict, str] | None:
        found = (self._worst_of_rooms.get((str(each.point), each.period)) for each in sheets)
        worst = next(filter(None, found), None)
        return (worst.verdict, self._as_the_worst(worst)) if worst else None

    @property
    def first(self) -> Section | None:
        """For what every section shares: the meter, the rules, the accuracy grade."""
        return next(iter(self._sections.values()), None)

    def reverberation_tables(self) -> list[Table]:
        """The times behind K2, so that a reader can check it."""
        rooms = {
            point.name: each.unfurnished_room
            for point in self.document.points
            for each in point.periods
        }
        times = {
            name: room.reverberation for name, room in rooms.items() if room and room.reverberation
        }
        bands = sorted({band for spectrum in times.values() for band in spectrum}, key=float)
        return [
            Table(
                _("Band, Hz"),
                [heading(band) for band in part],
                [
                    Row(name, [Cell(as_entered(spectrum.get(band))) for band in part], symbol="T")
                    for name, spectrum in times.items()
                ],
                caption=_("Reverberation time, s"),
            )
            for part in side_by_side(bands)
        ]

    def uncertainty_table(self) -> Table:
        def thousandths(value: float | None) -> str:
            return fixed(value, 3)

        rows = [
            Row(
                section.place,
                [each.cell("u_a", thousandths), each.cell("u_b", thousandths), each.cell("U")],
                symbol=each.heading,
            )
            for section in self.sections()
            for each in section.columns(BROADBAND)
        ]
        return Table(_("Point, period and quantity"), ["u_{A}", "u_{B}", "U"], rows)

    def excess_lines(self) -> dict[str, list[str]]:
        """For each place with an excess, its levels above their limits, the greatest first."""
        by_place: dict[str, list[str]] = {}
        for excess in self.result.excesses:
            wording = (
                _("%(quantity)s by %(amount)s (total noise, with the background)")
                if excess.verdict == Verdict.UNDETERMINED
                else _("%(quantity)s by %(amount)s")
            )
            place = place_in_words(excess.point, excess.period)
            by_place.setdefault(place, []).append(self._about(excess, wording))
        return by_place

    def worst_in_words(self) -> str:
        return self._as_the_worst(self.result.worst) if self.result.worst else ""

    def _as_the_worst(self, worst: Excess) -> str:
        wording = (
            _("The worst point is %(place)s: %(quantity)s is %(amount)s above its limit.")
            if worst.excess > 0
            else _("The worst point is %(place)s: %(quantity)s is %(amount)s below its limit.")
        )
        if worst.verdict == Verdict.UNDETERMINED:
            wording += " " + _("That is the total noise, with the background.")
        return self._about(worst, wording)

    def lacks_only_limits(self) -> bool:
        return {each.result.verdict for each in self.sections()} == {Verdict.COMPLIES, None}

    def unjudged_places(self) -> str:
        return "; ".join(each.place for each in self.sections() if each.result.verdict is None)

    def _about(self, excess: Excess, wording: str) -> str:
        if excess.quantity in LEVEL_SYMBOLS:
            quantity, unit = "LA" if self.setup.is_steady else excess.quantity, _("dBA")
        else:
            band = {"band": name_of(excess.quantity)}
            quantity, unit = _("the level in the %(band)s band") % band, _("dB")
        return sentence(
            wording,
            place=place_in_words(excess.point, excess.period),
            quantity=sentence(quantity),
            amount=f"{level(abs(excess.excess))}\N{NO-BREAK SPACE}{unit}",
        )
