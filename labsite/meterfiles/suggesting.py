"""The mapping that is proposed to someone who is about to describe a table."""

from collections.abc import Sequence

from labsite.meterfiles import general
from labsite.meterfiles.cells.facts import Fact
from labsite.meterfiles.cells.quantities import Measure
from labsite.meterfiles.context import Context, TableMapping
from labsite.meterfiles.files.preview import SheetPreview
from labsite.meterfiles.files.sheets import Sheet
from labsite.meterfiles.readings.evidence import quantity_of_the_table
from labsite.meterfiles.tables.boundaries import find_tables, table_at, unnamed_table
from labsite.meterfiles.tables.meanings import (
    BAND_NAMES,
    REPEATABLE,
    Down,
)
from labsite.meterfiles.tables.table import Table, bands_in, figure_columns


def suggested(preview: SheetPreview, first_row: int | None = None) -> TableMapping:
    """Propose a mapping, for a table that starts at this row or wherever one seems to."""
    sheet = Sheet.of(preview.rows)
    table = table_at(sheet, first_row or _first_row_of_figures(sheet), None, preview.width)
    meanings = _bands_down(table)
    if not meanings:
        columns = general.columns_of(table, Context())
        meanings = [Fact.START if each == Fact.TIME else each for each in columns.meanings]
        if quantity_of_the_table(table, columns).measure == Measure.REVERBERATION:
            meanings = [
                f"reverberation.{each.partition('.')[2]}" if each in BAND_NAMES else each
                for each in meanings
            ]
        meanings = [
            each if each in REPEATABLE or each not in meanings[:index] else ""
            for index, each in enumerate(meanings)
        ]
    return TableMapping(
        sheet=preview.number,
        first_row=table.first_row,
        last_row=_last_band(table, meanings),
        columns=list(map(str, meanings)),
    )


def _first_row_of_figures(sheet: Sheet) -> int:
    for table in find_tables(sheet):
        labels = figure_columns(table.header[0]) if table.is_turned else []
        return table.first_row + min(labels, default=0)
    unnamed = unnamed_table(sheet)
    return unnamed.first_row if unnamed else 1


def _bands_down(table: Table) -> list[str]:
    counts = (len(bands_in(table.cells_under(index, 12))) for index in range(table.width))
    column = next((index for index, count in enumerate(counts) if count > 2), None)
    if column is None:
        return []
    meanings = []
    for index in range(table.width):
        said = table.headings_over(index)
        measure = next((each.measure for each in said if each.measure), None)
        is_level = measure == Measure.EQUIVALENT or (
            not measure and any(e.says_level for e in said)
        )
        meanings.append(
            Down.TIME if measure == Measure.REVERBERATION else Down.LEVEL if is_level else ""
        )
    meanings[column] = Down.BAND
    return meanings


def _last_band(table: Table, meanings: Sequence[str]) -> int | None:
    """Find where a table with bands down the side ends, if more follows after an empty row."""
    filled = [any(row) for row in table.body()]
    if Down.BAND not in meanings or all(filled) or not any(filled[filled.index(False) :]):
        return None
    return table.first_row + filled.index(False) - 1 if filled[0] else None
