"""Finding a sheet's tables. One with labels down the side is turned to have them on top."""

import hashlib
import re
from collections import Counter
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from itertools import islice, pairwise, zip_longest

from calculations.bands import THIRDS
from calculations.levels import HIGHEST_LEVEL
from labsite.meterfiles.cells import is_figure
from labsite.meterfiles.headings import Heading, Measure, read_heading
from labsite.meterfiles.messages import UnreadableError, gettext_noop
from labsite.meterfiles.moments import moment_in
from labsite.meterfiles.sheets import HEAD_ROWS, Row, Sheet, cell_at

_MOST_HEADER_ROWS = 3
_LABEL_COLUMNS = 4  # labels down the side are within so many of the left edge
_FEWEST_BANDS, _FEWEST_SHUFFLED_BANDS = 3, 7
_HERTZ = re.compile(r"(?i)hz|гц|band|freq|частот")


@dataclass(frozen=True)
class Table:
    sheet: Sheet
    title: list[Row]  # whatever stands above the headings
    above: list[Row]  # merged cells that span the headings
    header: list[Row]
    body: Callable[[], Iterator[Row]]
    first_row: int  # the body's, as the file numbers it; its first column if it is turned
    is_turned: bool = False

    @property
    def width(self) -> int:
        return max(map(len, self.above + self.header))

    def heading_text(self, index: int) -> str:
        cells = (cell_at(row, index) for row in self.above + self.header)
        return " ".join(filter(None, cells))

    @property
    def signature(self) -> str:
        """Give a key that is the same for any other file with these headings."""
        headings = (self.heading_text(index).casefold() for index in range(self.width))
        return hashlib.sha256("\t".join(headings).encode()).hexdigest()

    def samples(self, count: int) -> list[Row]:
        rows = ([cell.strip() for cell in row] for row in self.body())
        return list(islice(filter(any, rows), count))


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
        or any(map(_HERTZ.search, others))
    )
    is_mostly_bands = sum(map(is_figure, others)) <= len(found) / 2
    are_bands = bare and cannot_be_levels and is_mostly_bands and _is_a_series(found.values())
    return found if are_bands else named


def _is_a_series(bands: Collection[Heading]) -> bool:
    """Say whether these are octaves or thirds. Only a long series may be in any order."""
    places = [THIRDS.index(each.centres[-1]) for each in bands]
    steps = [abs(after - before) for before, after in pairwise(places)]
    is_regular = sum(step in (1, 3) for step in steps) > 0.7 * len(steps)
    is_in_order = is_regular or _rises_past_any_level(bands)
    return len(set(places)) >= (_FEWEST_BANDS if is_in_order else _FEWEST_SHUFFLED_BANDS)


def _rises_past_any_level(bands: Collection[Heading]) -> bool:
    centres = [float(each.centres[-1]) for each in bands]
    return centres == sorted(centres) and max(centres, default=0) > HIGHEST_LEVEL


def _figure_columns(row: Row) -> list[int]:
    wanted = (Measure.EQUIVALENT, Measure.MAXIMUM, Measure.EXPOSURE)
    levels = (i for i, each in enumerate(map(read_heading, row)) if each.measure in wanted)
    return [*bands_in(row), *(index for index in levels if not read_heading(row[index]).centres)]


def find_tables(sheet: Sheet) -> list[Table]:
    rows = sheet.head
    headers = _headers(rows)
    first = next(headers, None)
    has_bands_across = first and any(map(bands_in, rows[first.start : first.stop]))
    if not has_bands_across and (turned := _turned(sheet, bands_only=bool(first))):
        return [turned]
    if first is None:
        return []
    found = [first, *headers] if sheet.is_short else [first]
    ends = [*(each.start for each in found[1:]), None]
    return [_across(sheet, header, end) for header, end in zip(found, ends, strict=True)]


def _headers(rows: list[Row]) -> Iterator[range]:
    """Find each run of rows that names figures and has numbers under them."""
    index = 0
    while index < len(rows):
        body = _body_under(rows, index) if _figure_columns(rows[index]) else None
        if body:
            yield range(index, body)
        index = body or index + 1


def _body_under(rows: list[Row], index: int) -> int | None:
    if _is_a_label_with_values(rows[index]):
        return None
    columns, body = set(_figure_columns(rows[index])), index + 1
    filled = (at for at in range(index + 1, len(rows)) if any(rows[at]))
    for at in islice(filled, _MOST_HEADER_ROWS):
        row = rows[at]
        if not (len(bands_in(row)) > 1 or _numbers_the_columns(row) or _is_all_words(row)):
            break
        columns |= set(bands_in(row))
        body = at + 1
    return body if any(is_figure(cell_at(row, i)) for row in rows[body:] for i in columns) else None


def _is_a_label_with_values(row: Row) -> bool:
    after = row[min(_figure_columns(row)) + 1 :]
    return len(bands_in(row)) < 2 and any(map(is_figure, after))


def _numbers_the_columns(row: Row) -> bool:
    cells = [cell for cell in row if cell]
    return len(cells) > 3 and _counts_up(cells)


def _is_all_words(row: Row) -> bool:
    return not any(is_figure(cell) or moment_in(cell) for cell in row)


def _across(sheet: Sheet, header: range, end: int | None) -> Table:
    rows, top = sheet.head, header.start
    while top > max(header.start - 2, 0) and _spans_headings(rows[top - 1]):
        top -= 1
    headings = [row for row in rows[header.start : header.stop] if any(row[1:]) or len(row) == 1]
    return Table(
        sheet,
        title=rows[:top],
        above=rows[top : header.start],
        header=[row for row in headings if not _numbers_the_columns(row)] or [rows[header.start]],
        body=lambda: islice(sheet.rows(), header.stop, end),
        first_row=sheet.first_row + header.stop,
    )


def _spans_headings(row: Row) -> bool:
    return any(row[1:]) and _is_all_words(row)


def _turned(sheet: Sheet, bands_only: bool) -> Table | None:
    columns = [list(column) for column in zip_longest(*sheet.head, fillvalue="")]
    for index, labels in enumerate(columns if sheet.is_short else columns[:_LABEL_COLUMNS]):
        if not _are_labels(labels, index, bands_only):
            continue
        figures = _figure_columns(labels)
        before = [each for each in columns[:index] if not _counts_up([each[at] for at in figures])]
        others = before + columns[index + 1 :]
        body = [each for each in others if any(is_figure(each[at]) for at in figures)]
        if body and not sheet.is_short:
            text = gettext_noop("A table with bands down the side may have %(count)s rows.")
            raise UnreadableError(text, count=HEAD_ROWS - 1)
        if body:
            return Table(sheet, [], [], [labels], body.__iter__, index + 2, is_turned=True)
    return None


def _are_labels(column: Row, index: int, bands_only: bool) -> bool:
    if index >= _LABEL_COLUMNS:  # bare numbers this far in are more likely some result
        return _is_a_series([each for each in map(read_heading, column) if each.names_hertz])
    return _is_a_series(bands_in(column).values()) or bool(
        not bands_only and _figure_columns(column)
    )


def _counts_up(cells: Row) -> bool:
    return len(cells) > 2 and cells == [str(number) for number in range(1, len(cells) + 1)]


def unnamed_table(sheet: Sheet) -> Table | None:
    """Find numbers that stand under unknown headings, or under none."""
    rows = sheet.head
    counts = [sum(map(is_figure, row)) for row in rows]
    if not any(counts):
        return None
    usual = Counter(filter(None, counts)).most_common(1)[0][0]
    start = next(index for index, count in enumerate(counts) if 2 * count > usual)
    before = next((row for row in reversed(rows[:start]) if any(row)), [])
    header = before + [""] * (len(rows[start]) - len(before))
    first_row = sheet.first_row + start
    return Table(sheet, [], [], [header], lambda: islice(sheet.rows(), start, None), first_row)


def table_at(sheet: Sheet, first_row: int, last_row: int | None, width: int) -> Table:
    """Take the rows that someone has pointed out, and the rows just above as their headings."""
    before = sheet.head[: first_row - 1]
    filled = [index for index, row in enumerate(before) if any(row)]
    top = filled[-1] if filled else len(before)
    while top > max(len(before) - _MOST_HEADER_ROWS, 0) and any(before[top - 1][1:]):
        top -= 1
    header = [row for row in before[top:] if any(row) and not _numbers_the_columns(row)] or [[]]
    width = max([width, *map(len, sheet.head[first_row - 1 : first_row])])
    return Table(
        sheet,
        title=before[:top],
        above=[],
        header=[row + [""] * (width - len(row)) for row in header],
        body=lambda: islice(sheet.rows(), first_row - 1, last_row),
        first_row=first_row,
    )
