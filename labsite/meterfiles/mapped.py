"""Reading a table as someone has described it, whatever its headings say."""

from collections.abc import Sequence
from dataclasses import replace
from enum import StrEnum
from itertools import islice

import numpy as np

from calculations.bands import OCTAVES, THIRDS
from labsite.meterfiles import general
from labsite.meterfiles.cells.headings import Fact, Heading
from labsite.meterfiles.cells.quantities import Measure
from labsite.meterfiles.cells.values import is_figure
from labsite.meterfiles.context import Context, Dialect, TableMapping
from labsite.meterfiles.files.preview import MOST_ROWS, SheetPreview, row_signature
from labsite.meterfiles.files.sheets import HEAD_ROWS, Sheet, cell_at
from labsite.meterfiles.messages import UnreadableError, gettext_noop
from labsite.meterfiles.readings.continued_tables import Block, put_together
from labsite.meterfiles.readings.evidence import quantity_of_the_table
from labsite.meterfiles.readings.export import Export
from labsite.meterfiles.readings.from_table import read_table
from labsite.meterfiles.tables.boundaries import find_tables, table_at, unnamed_table
from labsite.meterfiles.tables.columns import (
    BAND_NAMES,
    FIGURE_NAMES,
    LABEL,
    LOWEST_PLAUSIBLE_LEVEL,
    interpret,
)
from labsite.meterfiles.tables.left_out import Reason, spans_of
from labsite.meterfiles.tables.places import UNREAD, Says
from labsite.meterfiles.tables.spectra import first_weighting
from labsite.meterfiles.tables.table import Table, bands_in, figure_columns
from labsite.meterfiles.tables.transposed import too_long_to_turn, turned_table


class Down(StrEnum):
    """The columns of a table that has a row for each band."""

    BAND = "down.band"
    LEVEL = "down.level"
    TIME = "down.time"


DECAY_NAMES = tuple(f"reverberation.{band}" for band in THIRDS)
MEANINGS = frozenset(("", UNREAD, LABEL, *Fact, *Says, *Down, *FIGURE_NAMES, *DECAY_NAMES))
REPEATABLE = ("", UNREAD, LABEL, Fact.OVERLOAD, Fact.EXCLUDED, Down.LEVEL, Down.TIME)


def check_meanings(meanings: Sequence[str]) -> None:
    """Raise UnreadableError unless a table can be read with its columns taken so."""
    said = set(meanings) - {"", UNREAD}
    if unknown := sorted(said - MEANINGS):
        text = gettext_noop("A column cannot mean “%(value)s”.")
        raise UnreadableError(text, "columns", value=unknown[0])
    if twice := [each for each in meanings if each not in REPEATABLE and meanings.count(each) > 1]:
        text = gettext_noop("Several columns hold “%(heading)s”. Say which one to read.")
        raise UnreadableError(text, "columns", heading=twice[0].rpartition("s.")[2])
    if said & set(Down):
        if Down.BAND not in said or len(said) < 2 or said - set(Down):
            text = gettext_noop(
                "With a row for each band, choose one column of frequencies, and the columns of "
                "levels or of reverberation times. Leave the others unread."
            )
            raise UnreadableError(text, "columns")
    elif said.isdisjoint((*FIGURE_NAMES, *DECAY_NAMES)):
        raise UnreadableError(gettext_noop("Say which column holds a level or a band."), "columns")
    elif said & set(DECAY_NAMES) and said & set(FIGURE_NAMES):
        text = gettext_noop("One row cannot hold both levels and reverberation times.")
        raise UnreadableError(text, "columns")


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


def remembered(sheets: Sequence[Sheet], context: Context) -> list[TableMapping]:
    """Find on each sheet a row of headings whose columns were mapped for an earlier file."""
    found = []
    for number, sheet in enumerate(sheets if context.answers.columns else ()):
        for index, row in enumerate(sheet.head[:MOST_ROWS]):
            if meanings := context.answers.columns.get(row_signature(row)):
                found.append(TableMapping(sheet=number, first_row=index + 2, columns=meanings))
                break
    return found


def read_as_remembered(sheets: Sequence[Sheet], context: Context) -> Export | None:
    """Like headings may stand over another quantity, so the figures must also fit the mapping."""
    if not (mappings := remembered(sheets, context)):
        return None
    attempt = replace(context, warnings=[])
    export = read(sheets, mappings, attempt)
    are_no_levels = len(export.series) and np.nanmax(export.series.figures) < LOWEST_PLAUSIBLE_LEVEL
    if are_no_levels or min(export.reverberation.values(), default=0) > LOWEST_PLAUSIBLE_LEVEL:
        return None
    context.warnings += attempt.warnings
    return export


def read(sheets: Sequence[Sheet], mappings: Sequence[TableMapping], context: Context) -> Export:
    context.warn(gettext_noop("The columns are read as they were mapped."))
    exports = [_read(sheets, mapping, context) for mapping in mappings]
    names = (sheets[mapping.sheet].name for mapping in mappings)
    return put_together(list(map(Block, exports, names)))


def _read(sheets: Sequence[Sheet], mapping: TableMapping, context: Context) -> Export:
    check_meanings(mapping.columns)
    if mapping.sheet >= len(sheets):
        raise UnreadableError(gettext_noop("The file has no such sheet."), "columns")
    meanings = list(mapping.columns)
    table = table_at(sheets[mapping.sheet], mapping.first_row, mapping.last_row, len(meanings))
    meanings += [""] * (table.width - len(meanings))
    if Down.BAND in meanings:
        export = _read_down(table, meanings, context)
    else:
        export = _read_across(table, meanings, context)
    if export.is_empty:
        text = gettext_noop("The chosen columns hold no figures from row %(row)s on.")
        raise UnreadableError(text, "columns", row=mapping.first_row)
    return export


def _read_across(table: Table, meanings: list[str], context: Context) -> Export:
    columns = interpret(table, Dialect(), meanings)
    if bands := [each.partition(".")[2] for each in meanings if each in DECAY_NAMES]:
        kind = "octaves" if set(bands) <= set(OCTAVES) else "thirds"
        unit = columns.spectra.time_unit
        columns = replace(
            columns,
            meanings=[each.replace("reverberation", kind) for each in meanings],
            spectra=Heading(measure=Measure.REVERBERATION, time_unit=unit),
        )
    else:  # the user has said that these are levels
        columns = replace(columns, spectra=replace(columns.spectra, measure=None))
    return read_table(table, columns, Dialect(), context)


def _read_down(table: Table, meanings: list[str], context: Context) -> Export:
    """Turn the table, with a first row that says what the user has said of each column."""
    rows = [[cell.strip() for cell in row] for row in islice(table.body(), HEAD_ROWS - 2)]
    if any(map(any, islice(table.body(), len(rows), None))):
        raise too_long_to_turn()
    bands = [cell_at(row, meanings.index(Down.BAND)) for row in rows]
    labels = ["", *(f"{cell} Hz" if is_figure(cell) else cell for cell in bands)]
    chosen = [index for index, each in enumerate(meanings) if each in (Down.LEVEL, Down.TIME)]
    names = [table.heading_text(index) for index in range(table.width)]
    sheet = replace(table.sheet, rows=[names, *rows].__iter__, first_row=table.first_row - 1)
    others = {at for at, each in enumerate(meanings) if each not in tuple(Down)}
    others |= set(range(table.width, max(map(len, rows), default=0)))
    turned = turned_table(sheet, labels, chosen, dict.fromkeys(others, Reason.NOT_MAPPED))
    found = interpret(turned, Dialect())
    if found.repeated:
        text = gettext_noop("The band %(band)s is there twice. Say at which row the table ends.")
        raise UnreadableError(text, "columns", band=found.repeated[0].rpartition("s.")[2])
    if not found.of(*BAND_NAMES):
        return Export()
    stated = [_quantity_said(table, index, meanings[index]) for index in chosen]
    columns = replace(found, are_chosen=True, row_quantities=stated)
    export = read_table(turned, columns, Dialect(), context)
    heading_rows = [(table.sheet.number, span) for span in spans_of(table.heading_rows)]
    return replace(export, covered=[*export.covered, *heading_rows])


def _quantity_said(table: Table, index: int, meaning: str) -> Heading:
    """The user says what a column holds, and its heading may add T30, a unit or a weighting."""
    said = table.headings_over(index)
    if meaning == Down.LEVEL:
        return Heading(weighting=first_weighting(said), says_level=True)
    return Heading(
        measure=Measure.REVERBERATION,
        decay=next((each.decay for each in said if each.decay), ""),
        time_unit=next((each.time_unit for each in said if each.time_unit == 0.001), None),
    )
