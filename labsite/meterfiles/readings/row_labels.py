"""The words by which a short table names its rows, and those that mark a mean or a limit."""

import re

from labsite.meterfiles.cells.headings import read_heading
from labsite.meterfiles.cells.quantities import Measure
from labsite.meterfiles.cells.values import is_blank, is_figure
from labsite.meterfiles.files.sheets import Row, cell_at
from labsite.meterfiles.readings.evidence import OTHER_LEVELS
from labsite.meterfiles.readings.unused_parts import TableAccount
from labsite.meterfiles.tables.columns import Columns
from labsite.meterfiles.tables.meanings import BAND_NAMES, FIGURE_NAMES, LABEL
from labsite.meterfiles.tables.places import UNREAD, WHERE, Says

_WORKED_OUT = re.compile(
    r"(?i)(средн|итог|всего|норм|пду|допуст|превыш|поправк|average|mean\b|total|limit|rating "
    r"|(макс|мин|max|min)(имум|imum)?\.?$|ско$|std|неопредел|uncertainty|n[rc][ -]?\d|пс-\d"
    r"|предельно допуст|гигиеническ\w+ норм|санпин|ду$|l ?(доп|ср|avg|mean)\b|avg\b"
    r"|(энергетическ|логарифмическ)\w+ средн|(log|energy)\w* (average|mean)"
    r"|(оценочн|(от|с)?корректированн)\w+ уров"
    r"|(reference|оценочн\w+) (curve|кривая))"
)
_MIDDLE = re.compile(r"(?i)средн(яя|ий) (?!уров|велич)")  # “средняя спальня” is a room, not a mean
_PLAINLY_WORKED_OUT = re.compile(
    r"(?i)(средн\w+ (знач|уров)\w+|среднее|итого|пду|допустим\w+ (знач|уров)\w+"
    r"|average|mean|total|limit)\W*((дб|db)\W?[аa]?\W?)?"
)
_VERDICT = re.compile(r"(?i)превыш|соответств|соблюд|в норме|недопуст|exceed")


def is_worked_out(labels: list[str]) -> bool:
    return any(_WORKED_OUT.match(cell) and not _MIDDLE.match(cell) for cell in labels)


def labels_of(account: TableAccount, rows: list[Row]) -> list[list[str]]:
    """Give each row's words: before its figures, in a column of names, or telling ones after."""
    table, columns = account.table, account.columns
    first = min(columns.of(*BAND_NAMES) or columns.of(*FIGURE_NAMES))
    named, code = columns.of(LABEL), columns.first(Says.CODE)
    most, figures = 3 + len(columns.of(*Says)), list(columns.figures.values())
    unread = () if named and columns.are_chosen else ("",)
    found = []
    for row, after in zip(rows, _labels_after(columns, rows, first), strict=True):
        words = [
            index
            for index, (cell, meaning) in enumerate(
                zip(row[:first], columns.meanings, strict=False)
            )
            if (meaning.startswith("place.") or meaning in unread or _WORKED_OUT.match(cell))
            and re.search(r"[^\W\d_]|%", cell)
            and not is_figure(cell)
        ]
        words = sorted({*(words[-2:] if table.is_turned else words[:most]), *named})
        if any(is_figure(cell_at(row, index)) for index in figures):
            account.used_columns.update(index for index in words if not columns.meanings[index])
        is_coded = code is not None and cell_at(row, code)  # a code outweighs any name
        own = [cell for index in words if (cell := cell_at(row, index))]
        found.append([] if is_coded else [*own, *after])
    account.used_columns.update(named)
    return found


def _labels_after(columns: Columns, rows: list[Row], first: int) -> list[list[str]]:
    """Find the words to the right of the figures that say what a row holds.

    Remarks and verdicts stand there too, and “норма” beside a reading must not cost that reading.
    """
    figures = columns.figures.values()
    filled = {
        at: row for at, row in enumerate(rows) if any(is_figure(cell_at(row, i)) for i in figures)
    }
    found: list[list[str]] = [[] for _row in rows]
    for index in range(first + 1, max(map(len, filled.values()), default=0)):
        if cell_at(columns.meanings, index) not in ("", UNREAD, Says.ROLE, *WHERE):
            continue
        cells = {at: cell_at(row, index) for at, row in filled.items()}
        is_about_all = all(is_worked_out([cell]) for cell in cells.values())
        has_verdicts = any(map(_VERDICT.search, cells.values()))
        for at, cell in cells.items():
            if is_worked_out([cell]):
                is_sure = _PLAINLY_WORKED_OUT.fullmatch(cell) or (
                    not has_verdicts and _count_words(rows[at]) == 1
                )
                found[at] += [cell] if is_sure and not is_about_all else []
            elif _is_a_symbol(cell) and columns.of(*BAND_NAMES):
                found[at].append(cell)
    return found


def _count_words(row: Row) -> int:
    return sum(not (is_blank(cell) or is_figure(cell)) for cell in row)


def _is_a_symbol(cell: str) -> bool:
    """Say whether the cell only names a kind of level, as `LZFmax` does."""
    is_one_word = cell.startswith("L") and " " not in cell
    return is_one_word and read_heading(cell).measure in (Measure.EQUIVALENT, *OTHER_LEVELS)
