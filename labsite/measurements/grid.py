"""A sheet's stored rows, laid out for `measurements/grid.html`."""

from dataclasses import dataclass

from labsite.core.formats import plain_symbols
from labsite.measurements.cells import cell_text
from labsite.measurements.fieldwork import Fieldwork
from labsite.measurements.models import Reading
from labsite.measurements.sheets import Block, Column, Sheet


@dataclass(frozen=True)
class GridCell:
    column: Column
    name: str  # for a screen reader
    text: str


@dataclass(frozen=True)
class Grid:
    block: Block
    rows: list[list[GridCell]]


def grids_of(work: Fieldwork, sheet: Sheet) -> list[Grid]:
    return [Grid(block, _rows(work, sheet, block)) for block in sheet.blocks]


def _rows(work: Fieldwork, sheet: Sheet, block: Block) -> list[list[GridCell]]:
    stored = {reading.position: reading for reading in work.rows(sheet, block.role)}
    names = [plain_symbols(column.label) for column in block.columns]
    blank = Reading()
    return [
        [
            GridCell(column, name, cell_text(column.kind, value, work.measurement))
            for column, name in zip(block.columns, names, strict=True)
            for value in [column.value_in(stored.get(position, blank))]
        ]
        for position in range(1, max([block.rows, *stored]) + 1)
    ]
