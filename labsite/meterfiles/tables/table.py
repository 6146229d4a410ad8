"""A table on a sheet: its headings, its rows, and where they stand."""

import hashlib
import re
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, pairwise

from calculations.bands import THIRDS
from calculations.levels import HIGHEST_LEVEL
from labsite.meterfiles.cells.headings import Heading, read_heading
from labsite.meterfiles.cells.quantities import Measure
from labsite.meterfiles.cells.values import is_figure
from labsite.meterfiles.files.sheets import Row, Sheet, cell_at
from labsite.meterfiles.tables.left_out import LeftOut

_FEWEST_BANDS, _FEWEST_SHUFFLED_BANDS = 3, 7
_SAMPLE_ROWS = 20
_HERTZ = re.compile(r"(?i)hz|гц|band|freq|частот")


@dataclass(frozen=True)
class Table:
    sheet: Sheet
    title: list[Row]  # whatever stands above the headings
    above: list[Row]  # merged cells that span the headings
    header: list[Row]
    body: Callable[[], Iterator[Row]]
    first_row: int  # the body's, as the file numbers it; the first label's if it is turned
    last_row: int | None = None  # unless it runs to the end of the sheet
    heading_rows: Sequence[int] = ()
    source_columns: Sequence[int] = ()  # if it is turned, the sheet's column for each of its rows
    passed_over: Sequence[LeftOut] = ()  # and the sheet's columns that are none of its rows

    @property
    def is_turned(self) -> bool:
        """Say whether the sheet has the labels down the side, so that rows and columns swap."""
        return bool(self.source_columns)

    @property
    def is_short(self) -> bool:
        end = self.sheet.first_row + len(self.sheet.head)
        return self.sheet.is_short or (self.last_row is not None and self.last_row < end)

    @cached_property
    def width(self) -> int:
        return max(map(len, self.above + self.header))

    def headings_over(self, index: int, reach: int = 0) -> list[Heading]:
        """Read a column's cells from the lowest up. A merged cell has its text at its left end."""
        found = []
        for row in reversed(self.above + self.header):
            cells = (cell_at(row, at) for at in range(index, index - reach - 1, -1))
            found.append(read_heading(next(filter(None, cells), "")))
        return found

    def cells_under(self, index: int, count: int | None = _SAMPLE_ROWS) -> Row:
        return [cell_at(row, index) for row in self._first_rows[:count]]

    @cached_property
    def _first_rows(self) -> list[Row]:
        rows = ([cell.strip() for cell in row] for row in self.body())
        return list(islice(filter(any, rows), None if self.is_short else _SAMPLE_ROWS))

    def heading_text(self, index: int) -> str:
        cells = (cell_at(row, index) for row in self.above + self.header)
        return " ".join(filter(None, cells))

    @property
    def signature(self) -> str:
        """Give a key that is the same for any other file with these headings."""
        headings = (self.heading_text(index).casefold() for index in range(self.width))
        return hashlib.sha256("\t".join(headings).encode()).hexdigest()

    def samples(self, count: int | None) -> list[Row]:
        return self._first_rows[:count]


def bands_in(row: Row) -> dict[int, Heading]:
    """Bare numbers are bands only in a series, and only if they cannot be levels."""
    found = {i: each for i, each in enumerate(map(read_heading, row)) if each.centres}
    named = {i: each for i, each in found.items() if each.names_hertz}
    bare = [each for index, each in found.items() if index not in named]
    others = [cell for index, cell in enumerate(row) if index not in found]
    cannot_be_levels = (
        any(each.measure or float(each.centres[-1]) > HIGHEST_LEVEL for each in bare)
        or len(named) > 1
        or _rises_past_any_level(found.values())
        or (_is_an_unbroken_series(found.values()) and not any(map(is_figure, others)))
        or any(map(_HERTZ.search, others))
    )
    is_mostly_bands = sum(map(is_figure, others)) <= len(found) / 2
    are_bands = bare and cannot_be_levels and is_mostly_bands and is_a_series(found.values())
    return found if are_bands else named


def is_a_series(bands: Collection[Heading]) -> bool:
    """Say whether these are octaves or thirds. Only a long series may be in any order."""
    places = [THIRDS.index(each.centres[-1]) for each in bands]
    steps = [abs(after - before) for before, after in pairwise(places)]
    is_regular = sum(step in (1, 3) for step in steps) > 0.7 * len(steps)
    is_in_order = is_regular or _rises_past_any_level(bands)
    return len(set(places)) >= (_FEWEST_BANDS if is_in_order else _FEWEST_SHUFFLED_BANDS)


def _is_an_unbroken_series(bands: Collection[Heading]) -> bool:
    """Levels do not run 80, 100, 125, 160 by chance."""
    places = [THIRDS.index(each.centres[-1]) for each in bands]
    steps = {after - before for before, after in pairwise(places)}
    return steps in ({1}, {3}) and places[-1] >= THIRDS.index("125")


def _rises_past_any_level(bands: Collection[Heading]) -> bool:
    centres = [float(each.centres[-1]) for each in bands]
    return centres == sorted(centres) and max(centres, default=0) > HIGHEST_LEVEL


def figure_columns(row: Row) -> list[int]:
    wanted = (Measure.EQUIVALENT, Measure.MAXIMUM, Measure.EXPOSURE)
    levels = (i for i, each in enumerate(map(read_heading, row)) if each.measure in wanted)
    return [*bands_in(row), *(index for index in levels if not read_heading(row[index]).centres)]


def counts_up(cells: Row) -> bool:
    return len(cells) > 2 and cells == [str(number) for number in range(1, len(cells) + 1)]
