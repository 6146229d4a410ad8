"""The general reader of tables, on which the readers of the makes are built."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

import numpy as np

from calculations.weighting import Weighting
from labsite.meterfiles.body import RowsReader, TableRows
from labsite.meterfiles.cells import is_figure
from labsite.meterfiles.columns import Columns, interpret
from labsite.meterfiles.context import Context, Dialect, Outline
from labsite.meterfiles.export import Export, Series
from labsite.meterfiles.headings import Fact, read_heading
from labsite.meterfiles.labelled_rows import sort_rows
from labsite.meterfiles.limits import MOST_PLACED_ROWS
from labsite.meterfiles.merging import one_after_another
from labsite.meterfiles.messages import UnreadableError, gettext_noop
from labsite.meterfiles.places import Says, own_table, with_places
from labsite.meterfiles.sheets import Sheet, cell_at
from labsite.meterfiles.tables import Table, bands_in, find_tables, unnamed_table
from labsite.meterfiles.timing import read_timing

_SAMPLE_ROWS = 3
_SERIAL = re.compile(
    r"(?i)(?:serial(?: number| no\.?)?|s/n|(?:заводской|серийный|зав\.) ?(?:номер|№))"
    r"[\s:#№]*([\w-]*\d[\w-]*)"
)
_ROW_NUMBER = re.compile(r"(?i)(№|#|no\b|n$|номер|number|точк|point|замер|reading|record)")


def read(sheets: Sequence[Sheet], context: Context) -> Export:
    """Read a table of unknown origin, raising every doubt and naming every column not read."""
    tables = [table for table in map(own_table, sheets) if table]
    tables = tables or [table for sheet in sheets for table in find_tables(sheet)]
    tables = tables or [table for table in map(unnamed_table, sheets) if table][:1]
    parts = []
    for table in tables:
        columns = _columns(table, Dialect(), context, find_places=True)
        if columns.figures:
            _raise_doubts(table, columns, context)
            parts.append(read_table(table, columns, Dialect(), context))
    if tables and not parts:
        raise UnreadableError(
            gettext_noop("No column is named as a level or a band, such as LAeq or 1000 Hz."),
            "columns",
        )
    serials = (_SERIAL.search("\t".join(row)) for table in tables[:1] for row in table.title)
    return replace(one_after_another(parts), serial=next((s[1] for s in serials if s), ""))


def read_sheet(sheet: Sheet, context: Context, dialect: Dialect) -> Export:
    """Read a known make's table, with no warning about the columns that are not read."""
    tables = [(table, _columns(table, dialect, context)) for table in find_tables(sheet)]
    parts = [read_table(table, each, dialect, context) for table, each in tables if each.figures]
    return one_after_another(parts)


def _columns(
    table: Table, dialect: Dialect, context: Context, find_places: bool = False
) -> Columns:
    chosen = context.answers.columns.get(table.signature)
    columns = interpret(table, dialect, chosen if len(chosen or ()) == table.width else None)
    if find_places:
        columns = replace(columns, meanings=with_places(table, columns.meanings))
    if chosen:
        context.warn(gettext_noop("The columns are read as they were mapped."))
    headings = [table.heading_text(index) for index in range(table.width)]
    context.outline = Outline(
        signature=table.signature,
        headings=headings,
        samples=table.samples(_SAMPLE_ROWS),
        meanings=columns.meanings,
    )
    return columns


def _raise_doubts(table: Table, columns: Columns, context: Context) -> None:
    if columns.repeated:
        heading = table.heading_text(columns.of(columns.repeated[0])[0])
        text = gettext_noop("Several columns hold “%(heading)s”. Say which one to read.")
        raise UnreadableError(text, "columns", heading=heading)
    samples = table.samples(_SAMPLE_ROWS)
    unread = [
        table.heading_text(index) or f"#{index + 1}"
        for index in columns.of("")
        if any(is_figure(cell_at(row, index)) for row in samples)
        and not _ROW_NUMBER.match(table.heading_text(index))
    ]
    if unread and table.signature not in context.answers.columns:
        context.warn(gettext_noop("Not read: %(headings)s."), headings="; ".join(unread))
    for index in columns.of(Fact.DURATION)[:1]:
        has_bare_numbers = any(is_figure(cell_at(row, index)) for row in samples)
        if has_bare_numbers and not columns.headings[index].time_unit:
            context.warn(gettext_noop("The durations name no unit, and are read as seconds."))


def read_table(table: Table, columns: Columns, dialect: Dialect, context: Context) -> Export:
    is_located = bool(columns.of(Says.UNIT, Says.ROOM, Says.POINT, Says.CODE))
    is_listed = table.sheet.is_short or (is_located and not _is_too_long(table))
    labelled = sort_rows(table, columns, dialect, context) if is_listed else None
    decays = labelled.decays if labelled else []
    reverberation = labelled.reverberation if labelled else {}
    body = RowsReader(table, columns, context).read(labelled.rows if labelled else table.body())
    if body is None:
        return Export(reverberation=reverberation, decays=decays)
    timing = read_timing(table, columns, body, dialect, context)
    labels = np.array(labelled.labels)[body.offsets] if labelled else np.full(len(body.offsets), "")
    overloads, excluded = (_flags(body, columns, fact) for fact in (Fact.OVERLOAD, Fact.EXCLUDED))
    _blank_placeholders(body)
    series = Series(body.names, body.figures, timing.starts, timing.durations, overloads, labels)
    if labelled and labelled.places:
        places = [labelled.places[offset].encoded() for offset in body.offsets]
        series = replace(series, places=np.array(places))
    elif is_located:  # too long to be placed, and still no time history
        series = replace(series, places=np.full(len(series), ""))
    if excluded.any():
        text = gettext_noop("Rows that the file marks as excluded are left out: %(count)s.")
        context.warn(text, count=excluded.sum())
    is_left_out = excluded | np.isnan(body.figures).all(axis=1)
    return Export(
        series.where(~is_left_out) if is_left_out.any() else series,
        weighting=columns.spectra.weighting
        or ("Z" if columns.of(Says.CODE) else None)
        or (labelled and labelled.weighting)
        or _weighting_in_cells(table, columns),
        reverberation=reverberation,
        is_undated=timing.is_undated,
        decays=decays,
    )


def _is_too_long(table: Table) -> bool:
    return any(
        islice((row for row in table.body() if any(row)), 2 * MOST_PLACED_ROWS, None)
    )  # some may be unfilled


def _flags(body: TableRows, columns: Columns, fact: Fact) -> np.ndarray:
    clear = np.zeros(len(body.offsets), bool)
    return np.any([clear, *(body.facts[index] for index in columns.of(fact))], axis=0)


def _blank_placeholders(body: TableRows) -> None:
    """Blank a spectrum of zeros, which meters write for “not yet”. One band can be 0 dB."""
    level_count = sum("." not in name for name in body.names)
    levels, bands = body.figures[:, :level_count], body.figures[:, level_count:]
    levels[levels == 0] = np.nan
    if bands.shape[1] > 1:
        bands[(bands == 0).all(axis=1)] = np.nan


def _weighting_in_cells(table: Table, columns: Columns) -> Weighting | None:
    """Find a weighting given as `45,3 дБА` in a band, or by a `Level, dBA` column beside them."""
    bands = [index for name, index in columns.figures.items() if "." in name]
    above = (
        [min(bands) - 1]
        if bands and table.is_turned and not columns.meanings[min(bands) - 1]
        else []
    )
    said = {
        next(
            filter(None, (read_heading(cell_at(row, i)).weighting for i in above + bands[:1])), None
        )
        for row in table.samples(_SAMPLE_ROWS)
    }
    return said.pop() if len(said) == 1 else None


def first_row_of_figures(sheet: Sheet) -> int:
    across = [table for table in find_tables(sheet) if not table.is_turned]
    table = next(iter(across), None) or unnamed_table(sheet)
    return table.first_row if table else 1


def column_of_bands(table: Table) -> int | None:
    rows = table.samples(40)
    counts = [len(bands_in([cell_at(row, at) for row in rows])) for at in range(table.width)]
    return next((index for index, count in enumerate(counts) if count > 2), None)
