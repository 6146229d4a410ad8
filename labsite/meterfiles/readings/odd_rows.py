"""Rows that are unlike the rest of their table: a total under any name, or a stray line."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from statistics import fmean

from calculations.levels import HIGHEST_LEVEL, energy_mean, energy_sum
from labsite.meterfiles.cells.facts import Fact
from labsite.meterfiles.cells.moments import moment_in
from labsite.meterfiles.cells.values import is_blank, is_figure, read_figure
from labsite.meterfiles.files.sheets import Row, cell_at
from labsite.meterfiles.messages import message
from labsite.meterfiles.readings.row_labels import Label
from labsite.meterfiles.readings.row_meanings import RowMeaning
from labsite.meterfiles.tables import doubts
from labsite.meterfiles.tables.columns import Columns
from labsite.meterfiles.tables.left_out import Reason
from labsite.meterfiles.tables.meanings import LABEL
from labsite.meterfiles.tables.places import WHERE

TIMES = (Fact.START, Fact.TIME, Fact.ELAPSED)
_DECIMAL = re.compile(r"-?\d+[.,]\d+")
_DIGIT = re.compile(r"\d")
_FEWEST_FIGURES_OF_A_MEAN = 3  # with fewer, a reading is too often their mean by chance
_ROUNDING = 0.1  # dB


def without_odd_rows(
    columns: Columns, rows: Sequence[Row], labels: Sequence[Label], meanings: list[RowMeaning]
) -> list[RowMeaning]:
    """Leave out the rows with words for a time, and the closing rows that break the pattern."""
    found, figures = list(meanings), list(columns.figures.values())
    read = [at for at, each in enumerate(found) if each.holds and _filled(rows[at], figures)]
    if (time := columns.first(*TIMES, Fact.DATE)) is not None:
        worded = {at for at in read if _has_words_for_a_time(cell_at(rows[at], time))}
        for at in worded if 2 * len(worded) < len(read) else ():
            found[at] = replace(found[at], doubts=()).left_out(Reason.ODD)
            read.remove(at)
    pattern = _Pattern(columns, [rows[at] for at in read])
    is_closing = True
    for count, at in reversed(list(enumerate(read))):
        row, label = rows[at], labels[at]
        if is_closing and pattern.is_broken_by(row, label):
            doubt = message(doubts.ODD_ROW)
            found[at] = found[at].left_out(Reason.ODD).doubted(doubt, not label.text)
        elif is_closing and count and _is_a_total(pattern, count, label, labels[read[count - 1]]):
            found[at] = found[at].left_out(Reason.ODD).doubted(message(doubts.EQUALS_A_TOTAL), True)
        else:
            if label.text and pattern.is_broken_by(row, label):
                found[at] = found[at].doubted(message(doubts.ODD_ROW))
            is_closing = False
    return found


class _Pattern:
    """What most of a table's rows have: a number or a time of their own, and all their figures."""

    def __init__(self, columns: Columns, rows: list[Row]) -> None:
        self.rows, self.figures = rows, list(columns.figures.values())
        self.times = columns.of(*TIMES)
        before = [
            index
            for index, heading in enumerate(columns.headings[: min(self.figures)])
            if not (columns.meanings[index] or heading.measure or heading.says_level)
            if not any(_DECIMAL.fullmatch(cell_at(row, index)) for row in rows)
        ]
        self.keys = [*before, *self.times, *columns.of(LABEL, *WHERE)]
        self.has_merged_cells = bool(columns.of(*WHERE))
        self.keyed = sum(map(self._has_a_key, rows))
        self.worded = sum(not self._has_a_key(row) and self._has_a_name(row) for row in rows)
        self.full = sum(2 * _filled(row, self.figures) > len(self.figures) for row in rows)

    def _has_a_key(self, row: Row) -> bool:
        return any(_DIGIT.search(cell_at(row, index)) for index in self.keys)

    def _has_a_name(self, row: Row) -> bool:
        return not all(is_blank(cell_at(row, index)) for index in self.keys)

    def is_broken_by(self, row: Row, label: Label) -> bool:
        others = len(self.rows) - 1
        if others < 2 or label.is_a_known_name:
            return False
        if self._has_a_key(row):
            return False
        if self._has_a_name(row):
            is_cut_short = self.full == others and 2 * _filled(row, self.figures) <= len(
                self.figures
            )
            return is_cut_short or self.keyed > max(self.worded, 1)
        return self.keyed == others and (bool(self.times) or not self.has_merged_cells)


def _is_a_total(pattern: _Pattern, count: int, label: Label, above: Label) -> bool:
    """Say whether a row with a name of its own kind is the mean or sum of the `count` before it."""
    row, before = pattern.rows[count], pattern.rows[:count]
    is_unlike = _DIGIT.sub("", label.text) != _DIGIT.sub("", above.text)
    starts = [[cell_at(each, index) for index in pattern.times] for each in (*before, row)]
    starts_again = count > 1 and starts[-1] == starts[0] != starts[1]
    if count < 2 or not (starts_again or (label.text and is_unlike and not label.is_a_known_name)):
        return False
    indexes = [index for index in pattern.figures if is_figure(cell_at(row, index))]
    if count * len(indexes) < _FEWEST_FIGURES_OF_A_MEAN:
        return False
    return all(_sums_up(read_figure(row[i]), _figures_under(before, i)) for i in indexes)


def _sums_up(total: float, levels: list[float]) -> bool:
    if not levels or max(levels) > HIGHEST_LEVEL:
        return False
    totals = (fmean(levels), energy_mean(levels), energy_sum(levels), sum(levels), max(levels))
    return any(abs(total - each) <= _ROUNDING for each in totals)


def _figures_under(rows: Iterable[Row], index: int) -> list[float]:
    return [read_figure(cell) for row in rows if is_figure(cell := cell_at(row, index))]


def _filled(row: Row, indexes: Iterable[int]) -> int:
    return sum(bool(_DIGIT.search(cell_at(row, index))) for index in indexes)


def _has_words_for_a_time(cell: str) -> bool:
    return not (is_blank(cell) or cell.strip()[:1].isdigit() or moment_in(cell))
