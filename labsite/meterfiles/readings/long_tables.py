"""The rows of a table that is too long to sort, held against its first ones as they go by."""

from collections.abc import Callable, Iterator
from functools import partial

from labsite.meterfiles.cells.facts import Fact
from labsite.meterfiles.cells.headings import read_heading
from labsite.meterfiles.cells.values import is_blank, is_figure
from labsite.meterfiles.files.sheets import Row, cell_at
from labsite.meterfiles.readings.odd_rows import TIMES, is_a_time
from labsite.meterfiles.readings.unused_parts import TableAccount
from labsite.meterfiles.tables.left_out import Reason
from labsite.meterfiles.tables.meanings import LABEL
from labsite.meterfiles.tables.places import Says


def rows_like_the_first(account: TableAccount) -> Iterator[Row]:
    """Give the rows, emptying any that lacks their time or number, or names another quantity."""
    rows = account.rows()
    table, columns = account.table, account.columns
    key = columns.first(*TIMES, Fact.DATE) or 0
    cells = table.cells_under(key)
    if key not in columns.figures.values() and 10 * sum(map(_is_a_key, cells)) >= 9 * len(cells):
        rows = _screened(account, rows, key, _is_a_key, Reason.ODD)
    for index in columns.of("", LABEL, Says.ROLE):
        kinds = {cell for cell in table.cells_under(index) if read_heading(cell).measure}
        if kinds and not any(map(is_figure, table.cells_under(index))):
            rows = _screened(account, rows, index, partial(_is_among, kinds), Reason.OTHER_LEVEL)
    return rows


def _screened(
    account: TableAccount, rows: Iterator[Row], index: int, fits: Callable[[str], bool], why: Reason
) -> Iterator[Row]:
    figures = account.columns.figures.values()
    for offset, row in enumerate(rows):
        is_like_the_first = len(row) > index and fits(row[index])
        if is_like_the_first or not any(is_figure(cell_at(row, each)) for each in figures):
            yield row
        else:
            words = (cell.strip() for cell in row if not (is_blank(cell) or is_figure(cell)))
            account.leave_row(offset, why, next(words, ""))
            yield []


def _is_a_key(cell: str) -> bool:
    return (cell[:1].isdigit() and cell[-1].isdigit()) or ":" in cell[-7:-1] or is_a_time(cell)


def _is_among(kinds: set[str], cell: str) -> bool:
    return cell.strip() in kinds or not read_heading(cell.strip()).measure
