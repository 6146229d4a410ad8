"""Whether the figures beside bands are sound levels. Being numbers does not make them so."""

import re
from collections.abc import Sequence

from labsite.meterfiles.cells.headings import LEVEL_NAMES, Heading, read_heading
from labsite.meterfiles.cells.quantities import Measure, read_quantity
from labsite.meterfiles.cells.values import is_figure, read_figure
from labsite.meterfiles.context import Context
from labsite.meterfiles.files.sheets import Row, cell_at
from labsite.meterfiles.messages import gettext_noop
from labsite.meterfiles.tables.columns import LOWEST_PLAUSIBLE_LEVEL, Columns
from labsite.meterfiles.tables.meanings import BAND_NAMES
from labsite.meterfiles.tables.places import WHERE, Says
from labsite.meterfiles.tables.table import Table

_HIGHEST_PLAUSIBLE_LEVEL = 160  # dB
_NO_LEVELS = (Measure.REVERBERATION, Measure.NO_LEVEL)
OTHER_LEVELS = (Measure.MAXIMUM, Measure.EXPOSURE, Measure.OTHER)
_LOWEST_NAMED_LEVEL = 2  # dB; a “noise” that stays below it is in pascals or volts
_LIMITS = re.compile(r"(предельно )?допустим\w+ (уров|знач)|пду\b|(noise )?limits?\b")
_DECIBELS = re.compile(r"(?i)db|дб")
_POINT = re.compile(r"\b(точк|т ?\d|point|pos|mic|микрофон|замер|измерение|meas\b|p ?\d)")
_A_DOCUMENT = re.compile(r"протокол|измерени|замер|испытани|report|test|measurement|survey")


def quantity_of_the_table(table: Table, columns: Columns) -> Heading:
    """Find a quantity other than a level that the table's headings, corner or title name."""
    if columns.spectra.measure == Measure.REVERBERATION:
        return columns.spectra
    if columns.spectra.measure:
        return Heading()
    for heading in _captions(table, columns):
        # “Измерение звукоизоляции” stands over the levels from which insulation is worked out.
        is_overruled = columns.are_chosen or _A_DOCUMENT.search(heading.words)
        if heading.measure == Measure.REVERBERATION or (
            heading.measure == Measure.NO_LEVEL and not is_overruled
        ):
            return heading
    for title in [] if columns.are_chosen else _titles(table, columns)[:1]:
        if title.measure in OTHER_LEVELS and not re.search("eq|экв", title.words):
            return title
    return Heading()


def is_titled_as_limits(table: Table, columns: Columns) -> bool:
    return any(_LIMITS.match(title.words) for title in _titles(table, columns)[:1])


def _captions(table: Table, columns: Columns) -> list[Heading]:
    corner = [] if table.is_turned else [read_heading(cell_at(table.header[0], 0))]
    return corner + _titles(table, columns)


def _titles(table: Table, columns: Columns) -> list[Heading]:
    """Read the lines of text just above the table, from the nearest."""
    if table.is_turned:
        first = min(columns.of(*BAND_NAMES), default=0)
        lines = [row for row in table.sheet.head[:first] if any(row)][-4:]
    else:
        lines = table.title[-3:]
    titles = []
    for row in reversed(lines):
        cells = [cell for cell in row if cell]
        if len(cells) > 1 and any(map(is_figure, cells)):  # the end of an earlier table
            break
        titles += cells if len(cells) == 1 else []
    return list(map(read_heading, titles))


def rows_without_evidence(
    table: Table,
    columns: Columns,
    rows: Sequence[Row],
    quantities: Sequence[Heading],
    context: Context,
) -> set[int]:
    """Find the rows that neither a heading, a unit nor their look shows to be levels."""
    bands = columns.of(*BAND_NAMES)
    if columns.are_chosen or columns.spectra.measure or not bands:
        return set()
    levels, is_located = columns.of(*LEVEL_NAMES), bool(columns.of(*WHERE))
    says_levels = any(
        each.says_level for each in (*table.headings_over(bands[0]), *_captions(table, columns))
    )
    others = {each.measure for each in quantities} & {*_NO_LEVELS}
    plausible = [_is_plausible([cell_at(row, index) for index in bands]) for row in rows]

    guessed: list[str] = []

    def has_evidence(row: Row, quantity: Heading, is_plausible: bool) -> bool:
        if quantity.measure or columns.of(Says.CODE):
            return True
        is_named = read_quantity(quantity.words).says_level
        if is_named and _is_plausible([cell_at(row, i) for i in bands], _LOWEST_NAMED_LEVEL):
            return True
        if any(is_figure(cell_at(row, index)) for index in levels):
            return True
        is_in_decibels = bool(_DECIBELS.search(" ".join(row[: bands[0] + 1])))
        is_a_point = is_located or _POINT.search(quantity.words)
        if not others:
            if is_plausible and not (is_in_decibels or says_levels or is_a_point):
                guessed.append(quantity.words.strip() if any(map(is_figure, row)) else "")
            return is_plausible or is_in_decibels or (says_levels and not any(plausible))
        # Beside other quantities a name that is not known may be anything, even in decibels.
        is_said = says_levels or (is_in_decibels and Measure.NO_LEVEL not in others)
        return is_plausible and bool(is_a_point or is_said)

    found = list(map(has_evidence, rows, quantities, plausible))
    if names := "; ".join(dict.fromkeys(filter(None, guessed))):
        text = gettext_noop("No unit is given for “%(names)s”. The figures are read as decibels.")
        context.warn(text, names=names)
    return {at for at, is_shown in enumerate(found) if not is_shown}


def _is_plausible(cells: Row, lowest: float = LOWEST_PLAUSIBLE_LEVEL) -> bool:
    figures = [read_figure(cell) for cell in cells if is_figure(cell)]
    if not figures:  # what stands there instead is for the reader of the rows to report
        return any(cells)
    return max(figures) >= lowest and min(figures) <= _HIGHEST_PLAUSIBLE_LEVEL


def is_a_log_of_levels(table: Table, columns: Columns, context: Context) -> bool:
    """Judge a table that is too long to be sorted row by row, by its first rows."""
    if not columns.of(*BAND_NAMES):
        return True
    rows = table.samples(20)
    doubtful = rows_without_evidence(table, columns, rows, [Heading()] * len(rows), context)
    return not quantity_of_the_table(table, columns).measure and len(doubtful) < len(rows)
