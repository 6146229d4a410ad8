"""One table's readings, once it is known what its columns mean."""

from dataclasses import replace
from itertools import islice

import numpy as np

from calculations.weighting import Weighting
from labsite.meterfiles.cells.facts import Fact
from labsite.meterfiles.cells.headings import read_heading
from labsite.meterfiles.cells.quantities import names_only_a_level
from labsite.meterfiles.cells.values import is_figure
from labsite.meterfiles.context import Context, Dialect
from labsite.meterfiles.files.limits import MOST_PLACED_ROWS
from labsite.meterfiles.files.sheets import cell_at
from labsite.meterfiles.messages import gettext_noop
from labsite.meterfiles.readings.arrays import RowsReader, TableRows
from labsite.meterfiles.readings.evidence import is_a_log_of_levels
from labsite.meterfiles.readings.export import Export, Numbers, Series
from labsite.meterfiles.readings.first_read_as import answered
from labsite.meterfiles.readings.labelled_rows import SortedRows, sort_rows
from labsite.meterfiles.readings.no_values import blank_placeholders
from labsite.meterfiles.readings.own_workbook import read_as_typed
from labsite.meterfiles.readings.row_labels import is_worked_out
from labsite.meterfiles.readings.timing import read_timing
from labsite.meterfiles.readings.unused_parts import TableAccount
from labsite.meterfiles.tables.columns import Columns
from labsite.meterfiles.tables.left_out import Part, Reason, left_out
from labsite.meterfiles.tables.places import Says
from labsite.meterfiles.tables.table import Table

_SAMPLE_ROWS = 3
_MOST_TOTALS = 50
_FEWEST_ROWS_OF_A_RUNNING_LEVEL = 20


def read_table(table: Table, columns: Columns, dialect: Dialect, context: Context) -> Export:
    columns, read_as = answered(table, columns, context.answers)
    if not columns.figures:
        return Export()
    if columns.of(Says.CODE):
        table = read_as_typed(table, columns, context)
    account = TableAccount(table, columns, dialect.is_of_a_make)
    is_listed = table.is_short or (_is_located(columns) and not _is_too_long(table))
    if not is_listed and not is_a_log_of_levels(table, columns, context):
        return Export()
    labelled = sort_rows(account, dialect, context) if is_listed else None
    body = RowsReader(account, context).read(labelled.rows if labelled else account.rows())
    export = _levels(account, body, labelled, dialect, context) if body else Export()
    if labelled:
        export = replace(export, reverberation=labelled.reverberation, decays=labelled.decays)
    return replace(export, read_as=read_as, left_out=account.records(), covered=account.covered())


def _is_located(columns: Columns) -> bool:
    return bool(columns.of(Says.UNIT, Says.ROOM, Says.POINT, Says.CODE))


def _is_too_long(table: Table) -> bool:
    most = 2 * MOST_PLACED_ROWS  # some may be unfilled
    return any(islice((row for row in table.body() if any(row)), most, None))


def _levels(
    account: TableAccount,
    body: TableRows,
    labelled: SortedRows | None,
    dialect: Dialect,
    context: Context,
) -> Export:
    table, columns = account.table, account.columns
    timing = read_timing(table, columns, body, dialect, context)
    labels = np.array(labelled.labels)[body.offsets] if labelled else np.full(len(body.offsets), "")
    overloads, excluded = (_flags(body, columns, fact) for fact in (Fact.OVERLOAD, Fact.EXCLUDED))
    blank_placeholders(body)
    series = Series(body.names, body.figures, timing.starts, timing.durations, overloads, labels)
    if labelled and labelled.places:
        places = [labelled.places[offset].encoded() for offset in body.offsets]
        series = replace(series, places=np.array(places))
    elif _is_located(columns):  # too long to be placed, and still no time history
        series = replace(series, places=np.full(len(series), ""))
    is_empty = np.isnan(body.figures).all(axis=1)
    for reason, rows in ((Reason.EXCLUDED, excluded), (Reason.EMPTY, is_empty & ~excluded)):
        for offset in body.offsets[rows].tolist():
            account.leave_row(offset, reason)
    is_kept = ~(excluded | is_empty)
    if not labelled:
        is_kept &= ~_totals_of_a_log(account, body, np.isnan(timing.starts) & is_kept)
    is_a_list = _is_located(columns) or table.is_turned
    if timing.gaps and not is_a_list:
        numbers = (table.first_row + int(body.offsets[row]) for row in timing.gaps)
        gaps = left_out(
            Part.GAP, Reason.NOT_RECORDED, table.sheet.name, numbers, timing.gaps.values()
        )
        account.notes.append(gaps)
    if timing.order is not None and not is_a_list and len(set(labels.tolist())) == 1:
        series = series.where(timing.order[is_kept[timing.order]])
    elif not is_kept.all():
        series = series.where(is_kept)
    if not dialect.is_of_a_make:
        _warn_of_doubts(table, columns, series, context)
    return Export(
        series,
        weighting=columns.spectra.weighting
        or ("Z" if columns.of(Says.CODE) else None)
        or (labelled and labelled.weighting)
        or _weighting_in_cells(table, columns),
        is_undated=timing.is_undated,
    )


def _totals_of_a_log(account: TableAccount, body: TableRows, is_untimed: np.ndarray) -> np.ndarray:
    """Leave out a long log's rows that have no time, and a label such as `Max` or `Mean`."""
    found = np.zeros_like(is_untimed)
    if not 0 < is_untimed.sum() <= _MOST_TOTALS:
        return found
    untimed = {int(body.offsets[at]): at for at in np.flatnonzero(is_untimed)}
    for offset, row in enumerate(account.table.body()):
        labels = [c for c in map(str.strip, row) if is_worked_out([c])] if offset in untimed else []
        if labels:
            account.leave_row(offset, Reason.WORKED_OUT, labels[0])
            found[untimed[offset]] = True
    return found


def _warn_of_doubts(table: Table, columns: Columns, series: Series, context: Context) -> None:
    for index in columns.of(Fact.DURATION)[:1]:
        has_bare_numbers = any(map(is_figure, table.cells_under(index, _SAMPLE_ROWS)))
        if has_bare_numbers and not columns.headings[index].time_unit:
            context.warn(gettext_noop("The durations name no unit, and are read as seconds."))
    for index in columns.of("LAeq")[:1]:
        heading, said = table.heading_text(index), columns.headings[index]
        if not columns.are_chosen and names_only_a_level(said.words) and "звук" not in said.words:
            context.warn(gettext_noop("“%(heading)s” is read as LAeq."), heading=heading)
        is_longer = said.interval and (series.durations < said.interval / 2).all()
        if is_longer or _looks_running(series.figures[:, series.names.index("LAeq")]):
            text = gettext_noop(
                "“%(heading)s” looks like a running level, not that of each row's own interval. "
                "If so, the mean of the rows is wrong."
            )
            context.warn(text, heading=heading)


def _looks_running(levels: Numbers) -> bool:
    """A mean from the start can fall by no more than 10 lg(n/(n − 1)) at its n-th row."""
    if len(levels) < _FEWEST_ROWS_OF_A_RUNNING_LEVEL or np.isnan(levels).any():
        return False
    steps, counts = np.diff(levels), np.arange(2, len(levels) + 1)
    rounding = 0.101
    never_drops = (-steps <= 10 * np.log10(counts / (counts - 1)) + rounding).all()
    return bool(never_drops and (steps < 0).sum() >= 3 and np.ptp(levels) > 1)


def _flags(body: TableRows, columns: Columns, fact: Fact) -> np.ndarray:
    clear = np.zeros(len(body.offsets), bool)
    return np.any([clear, *(body.facts[index] for index in columns.of(fact))], axis=0)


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
