"""What each column of a table means, from all the cells of its heading."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from calculations.bands import OCTAVES, THIRDS
from calculations.weighting import Weighting
from labsite.meterfiles.context import Dialect
from labsite.meterfiles.headings import LEVEL_NAMES, Fact, Heading, Measure, read_heading
from labsite.meterfiles.moments import moment_in
from labsite.meterfiles.sheets import cell_at
from labsite.meterfiles.tables import Table, bands_in

BAND_NAMES = (*(f"octaves.{band}" for band in OCTAVES), *(f"thirds.{band}" for band in THIRDS))
FIGURE_NAMES = (*LEVEL_NAMES, *BAND_NAMES)
LABEL = "label"  # the meaning of a column that names its rows
BEST_WEIGHTING_FIRST: tuple[Weighting | None, ...] = ("Z", None, "C", "A")


@dataclass(frozen=True)
class Columns:
    meanings: list[str]  # a Fact, one of FIGURE_NAMES, or nothing
    headings: list[Heading]
    spectra: Heading  # the quantity in the bands

    def of(self, *meanings: str) -> list[int]:
        return [index for index, meaning in enumerate(self.meanings) if meaning in meanings]

    def first(self, *meanings: str) -> int | None:
        return next((index for meaning in meanings for index in self.of(meaning)), None)

    @property
    def figures(self) -> dict[str, int]:
        """Give the columns of figures. Where a figure is repeated, its first column is used."""
        return {self.meanings[index]: index for index in reversed(self.of(*FIGURE_NAMES))}

    @property
    def repeated(self) -> list[str]:
        counts = Counter(each for each in self.meanings if each in FIGURE_NAMES)
        return [meaning for meaning, count in counts.items() if count > 1]


@dataclass(frozen=True)
class _Run:
    quantity: Heading
    centres: dict[int, str]  # by column

    @property
    def field(self) -> str:
        could_be_octaves = all(band in OCTAVES for band in self.centres.values())
        return "octaves" if could_be_octaves and self.quantity.bands != "third" else "thirds"


def interpret(table: Table, dialect: Dialect, chosen: Sequence[str] | None) -> Columns:
    """Give each column a meaning. Those in `chosen` are the user's, and replace the reader's."""
    headings = [_heading(table, index) for index in range(table.width)]
    runs = _wanted(list(_runs(table, read_heading(dialect.spectra))))
    spectra = runs[0].quantity if runs else Heading()
    if chosen is not None:
        return Columns(list(chosen), headings, spectra)
    meanings = [
        each.fact or (each.level if dialect.figure_mark in table.heading_text(index) else "")
        for index, each in enumerate(headings)
    ]
    for run in runs:
        for index, band in run.centres.items():
            meanings[index] = f"{run.field}.{band}"
    if not {Fact.START, Fact.TIME} & set(meanings):
        _find_unnamed_time(table, meanings)
    return Columns(meanings, headings, spectra)


def _spanning(table: Table, index: int, reach: int) -> list[Heading]:
    """Find the other cells over a column. A merged cell has its text at its left end only."""
    spans = []
    for row in reversed(table.above + table.header):
        cells = (cell_at(row, at) for at in range(index, index - reach - 1, -1))
        spans.append(read_heading(next(filter(None, cells), "")))
    return spans


def _heading(table: Table, index: int) -> Heading:
    """The lowest cell with words names the column; the others may add a unit, or “stop”."""
    stack = _spanning(table, index, reach=0)
    own = next((each for each in stack if each.words), Heading())
    merged = _spanning(table, index, reach=1)
    if own.fact in (Fact.DATE, Fact.TIME) and any(each.fact == Fact.END for each in merged):
        return replace(own, fact=Fact.END_DATE if own.fact == Fact.DATE else Fact.END)
    unit = own.time_unit or next((each.time_unit for each in stack if each.time_unit), None)
    return replace(own, weighting=_first_weighting([own, *stack, *merged[1:]]), time_unit=unit)


def _first_weighting(headings: Sequence[Heading]) -> Weighting | None:
    return next((each.weighting for each in headings if each.weighting), None)


def _runs(table: Table, usual: Heading) -> Iterator[_Run]:
    """Find a table's spectra: each is a run of bands that hold the same quantity."""
    found = {index: each for row in table.header for index, each in bands_in(row).items()}
    quantities: dict[int, Heading] = {}
    for index in sorted(found):
        said = [found[index], *_spanning(table, index, reach=0)]
        opener = read_heading(table.heading_text(index - 1))
        if index - 1 in found:
            said.append(quantities[index - 1])
        elif opener.bands:
            said.append(opener)
        quantities[index] = _quantity([*said, usual])
    for quantity, indexes in groupby(quantities, quantities.__getitem__):
        for centres in _split(_centres({index: found[index] for index in indexes})):
            yield _Run(quantity, centres)


def _quantity(said: Sequence[Heading]) -> Heading:
    named = next((each for each in said if each.measure), Heading())
    return Heading(
        measure=named.measure,
        weighting=_first_weighting(said[: said.index(named) + 1] if named.measure else said),
        bands=next((each.bands for each in said if each.bands), None),
        time_unit=named.time_unit,
    )


def _centres(headings: dict[int, Heading]) -> dict[int, str]:
    """Read the band centres. An ambiguous `1,250` is the band that follows the one before it."""
    centres, last = {}, 0.0
    for index, heading in headings.items():
        higher = (band for band in heading.centres if float(band) > last)
        centres[index] = next(higher, heading.centres[0])
        last = float(centres[index])
    return centres


def _split(centres: dict[int, str]) -> list[dict[int, str]]:
    """Split a run of bands, since octaves and thirds may follow each other under one label."""
    if len(set(centres.values())) == len(centres):
        return [centres]
    runs: list[dict[int, str]] = []
    last = float("inf")
    for index, band in centres.items():
        if float(band) <= last:
            runs.append({})
        runs[-1][index], last = band, float(band)
    return runs


def _wanted(runs: list[_Run]) -> list[_Run]:
    """Prefer equivalent levels, in the weighting that needs the least converting."""
    for measure in (Measure.EQUIVALENT, None, Measure.REVERBERATION):
        for weighting in BEST_WEIGHTING_FIRST:
            kind = (measure, weighting)
            if found := [r for r in runs if (r.quantity.measure, r.quantity.weighting) == kind]:
                return found
    return []


def _find_unnamed_time(table: Table, meanings: list[str]) -> None:
    for index, cell in enumerate(next(iter(table.samples(1)), [])[: len(meanings)]):
        moment, is_blank = moment_in(cell), not table.heading_text(index)
        is_stamp = moment and ":" in cell and (is_blank or (moment.date_text and index < 2))
        if is_stamp and not meanings[index] and not table.is_turned:
            meanings[index] = Fact.START
            return
