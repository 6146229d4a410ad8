"""In a short table a row's label may say that it is no reading, or holds another quantity."""

import re
from dataclasses import dataclass, replace

from calculations.weighting import Weighting
from labsite.meterfiles.cells.headings import Heading, read_heading
from labsite.meterfiles.cells.quantities import Measure, read_quantity
from labsite.meterfiles.cells.values import is_blank, is_figure
from labsite.meterfiles.context import Context, Dialect
from labsite.meterfiles.files.sheets import Row, cell_at
from labsite.meterfiles.readings.decays import DecayReader, DecayRow
from labsite.meterfiles.readings.evidence import (
    OTHER_LEVELS,
    is_titled_as_limits,
    quantity_of_the_table,
    rows_without_evidence,
)
from labsite.meterfiles.readings.export import Decay
from labsite.meterfiles.readings.row_labels import is_worked_out, labels_of
from labsite.meterfiles.readings.unused_parts import TableAccount
from labsite.meterfiles.tables.columns import REASON_FOR, Columns
from labsite.meterfiles.tables.left_out import Reason
from labsite.meterfiles.tables.meanings import BAND_NAMES
from labsite.meterfiles.tables.places import WHERE, Place, Says, read_places
from labsite.meterfiles.tables.spectra import BEST_WEIGHTING_FIRST
from labsite.meterfiles.tables.table import Table

_UNIT_COLUMN = re.compile(r"units?|ед\w*( изм\w*)?")
_POINT_LIKE_A_DECAY = re.compile(r"(?i)[tт] ?(19|21|29|31|59|61)")
_LONGEST_LABEL = 100


@dataclass(frozen=True)
class SortedRows:
    rows: list[Row]  # all of them; those that are no readings are emptied
    labels: list[str]
    weighting: Weighting | None
    reverberation: dict[str, float]
    decays: list[Decay]
    places: list[Place] | None


def sort_rows(account: TableAccount, dialect: Dialect, context: Context) -> SortedRows:
    table, columns = account.table, account.columns
    rows = [[cell.strip() for cell in row] for row in account.rows()]
    _fill_from_spares(rows, account)
    labels = labels_of(account, rows)
    quantities = columns.row_quantities or _quantities(table, columns, rows, labels)
    equivalent = {each.weighting for each in quantities if each.measure == Measure.EQUIVALENT}
    weighting = next((each for each in BEST_WEIGHTING_FIRST if each in equivalent), None)
    doubtful = rows_without_evidence(table, columns, rows, quantities, context)
    is_of_limits = not columns.are_chosen and is_titled_as_limits(table, columns)
    places = _places(account, rows, labels)

    def why_no_reading(at: int) -> Reason | None:
        quantity = quantities[at]
        if columns.row_quantities:
            return None
        if is_of_limits or is_worked_out(labels[at]):
            return Reason.WORKED_OUT
        if quantity.measure == Measure.EQUIVALENT:
            return None if quantity.weighting == weighting else Reason.OTHER_LEVEL
        if quantity.measure or (dialect.only_equivalent_rows and equivalent):
            return REASON_FOR.get(quantity.measure, Reason.OTHER_LEVEL)
        return Reason.NO_EVIDENCE if at in doubtful else None

    kept, decays, indexes = list(rows), [], list(columns.figures.values())
    for at, row in enumerate(rows):
        name, quantity = " ".join(labels[at]), quantities[at]
        has_figures = any(re.match(r"\W*\d", cell_at(row, index)) for index in indexes)
        if quantity.measure == Measure.REVERBERATION and has_figures and row not in table.header:
            place, kept[at] = places[at] if places else None, []
            decays.append(DecayRow(at, row, name, quantity, place, is_worked_out(labels[at])))
        elif has_figures and row not in table.header and (reason := why_no_reading(at)):
            account.leave_row(at, reason, name)
            kept[at] = []
    mean, each_decay = DecayReader(account, context).read(decays)
    return SortedRows(kept, list(map(_name, labels)), weighting, mean, each_decay, places)


def _fill_from_spares(rows: list[Row], account: TableAccount) -> None:
    """Let a column of sound levels stand in where that of equivalent levels is blank."""
    for spare, index in account.columns.spares.items():
        given = [row for row in rows if is_figure(cell_at(row, spare))]
        blank = [row for row in given if is_blank(cell_at(row, index))]
        for row in blank:
            row += [""] * (index + 1 - len(row))
            row[index] = row[spare]
        if given and len(blank) == len(given):
            account.used_columns.add(spare)


def _name(labels: list[str]) -> str:
    """Join the labels that say more than a quantity or a unit."""
    named = (cell for cell in labels if not read_heading(cell).measure)
    return " ".join(c for c in named if read_heading(c).words or len(c) == 1)[:_LONGEST_LABEL]


def _places(account: TableAccount, rows: list[Row], labels: list[list[str]]) -> list[Place] | None:
    if not account.columns.of(*Says):
        return None
    account.used_columns.update(account.columns.of(*Says))
    own = [[] if is_worked_out(cells) else row for row, cells in zip(rows, labels, strict=True)]
    return read_places(account.table, account.columns.meanings, own)


def _quantities(
    table: Table, columns: Columns, rows: list[Row], labels: list[list[str]]
) -> list[Heading]:
    """Give the quantity in each row's bands. A line of text may name it for the rows below."""
    if not columns.of(*BAND_NAMES):
        return [Heading()] * len(rows)
    code, places = columns.first(Says.CODE), columns.of(*WHERE)
    units = [i for i, each in enumerate(columns.headings) if _UNIT_COLUMN.fullmatch(each.words)]
    has_points = any(_POINT_LIKE_A_DECAY.fullmatch(cell) for cells in labels for cell in cells)
    usual = of_the_table = quantity_of_the_table(table, columns)
    found = []
    for row, cells in zip(rows, labels, strict=True):
        if len(filled := [cell for cell in row if cell]) == 1 and not is_figure(filled[0]):
            said = read_heading(filled[0])
            is_other = said.measure in (Measure.REVERBERATION, Measure.NO_LEVEL)
            usual = said if is_other else Heading() if said.says_level else of_the_table
        names = {cell_at(row, index) for index in places}  # a point called T20 is no decay
        own = [c for c in cells if c not in names and not (has_points and re.match(r".\d+$", c))]
        quantity = _quantity([*own, *(f"[{cell_at(row, i)}]" for i in units)], usual)
        if code is not None and (coded := cell_at(row, code)):
            is_decay = "/reverberation/" in coded
            quantity = Heading(measure=Measure.REVERBERATION if is_decay else None, says_level=True)
        found.append(quantity)
    return found


def _quantity(labels: list[str], usual: Heading) -> Heading:
    """A row's own labels outweigh what the table says of all its rows."""
    said = [read_heading(cell) for cell in reversed(labels)]
    units = (read_heading(cell) for cell in labels if cell.startswith(("[", "(")))
    time_unit = next((each.time_unit for each in units if not each.words), None)
    if own := next((each for each in said if each.measure), None):
        return replace(own, time_unit=own.time_unit or time_unit)
    words = " ".join(each.words for each in said)
    names_a_level = read_quantity(words).says_level
    says_level = any(each.says_level for each in said)
    if usual.measure == Measure.REVERBERATION and (names_a_level or not says_level):
        return replace(usual, words=words, time_unit=time_unit or usual.time_unit)
    if time_unit or (usual.measure == Measure.NO_LEVEL and not names_a_level):
        return Heading(words, Measure.NO_LEVEL)
    if usual.measure in OTHER_LEVELS:
        return Heading(words, usual.measure)
    return Heading(words, says_level=says_level)
