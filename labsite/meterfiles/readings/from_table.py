"""One table's readings, once it is known what its columns mean."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from calculations.weighting import Weighting
from labsite.meterfiles.cells.facts import Fact
from labsite.meterfiles.cells.headings import LEVEL_NAMES, read_heading
from labsite.meterfiles.cells.quantities import Measure
from labsite.meterfiles.cells.values import is_blank, is_figure
from labsite.meterfiles.context import Context, Dialect
from labsite.meterfiles.files.limits import MOST_PLACED_ROWS
from labsite.meterfiles.files.sheets import Row, cell_at
from labsite.meterfiles.messages import UnreadableError, gettext_noop
from labsite.meterfiles.readings.agreement import conflicts_of
from labsite.meterfiles.readings.arrays import RowsReader, TableRows
from labsite.meterfiles.readings.column_guesses import columns_read_as
from labsite.meterfiles.readings.decays import DecayReader, DecayRow
from labsite.meterfiles.readings.export import Export, Series
from labsite.meterfiles.readings.labelled_rows import LabelledRows, sort_rows
from labsite.meterfiles.readings.odd_rows import rows_of_a_log
from labsite.meterfiles.readings.own_workbook import read_as_typed
from labsite.meterfiles.readings.row_labels import Label, labels_of
from labsite.meterfiles.readings.timing import read_timing
from labsite.meterfiles.readings.unused_parts import TableAccount
from labsite.meterfiles.tables.captions import caption_of, stated_weighting
from labsite.meterfiles.tables.columns import Columns
from labsite.meterfiles.tables.left_out import Part, Reason, left_out
from labsite.meterfiles.tables.meanings import Holds
from labsite.meterfiles.tables.places import Place, Says, read_places
from labsite.meterfiles.tables.table import Table

_SAMPLE_ROWS = 3
_MIXED = gettext_noop(
    "The rows hold different quantities, and are too many to sort. Keep those of one quantity."
)


def read_table(table: Table, columns: Columns, dialect: Dialect, context: Context) -> Export:
    """Read a table's rows, and say what each heading was taken for and what was left out."""
    columns = columns.with_answers(table, context.answers)
    if not columns.figures:
        return Export()
    if columns.of(Says.CODE):
        table = read_as_typed(table, columns, context)
    account = TableAccount(table, columns, dialect.is_of_a_make)
    log = None if table.is_short else _as_a_log(account, dialect, context)
    rows = log or _listed(account, dialect, context)
    body = RowsReader(account, context).read(rows.readings)
    export = _levels(account, body, rows, dialect, context) if body else Export()
    reverberation, decays = DecayReader(account, context).read(rows.decays)
    conflicts = {}
    if not (dialect.is_of_a_make or columns.of(Says.CODE)):
        weighting = export.weighting or context.answers.weighting
        conflicts = conflicts_of(table, columns, rows.samples, export.series, weighting)
    used = account.used_columns if body or decays else ()
    of_columns = columns_read_as(table, columns, used, conflicts, context.answers)
    return replace(
        export,
        reverberation=reverberation,
        decays=decays,
        read_as=[*of_columns, *rows.labelled.read_as],
        left_out=account.records(),
        covered=account.covered(),
    )


@dataclass(frozen=True)
class _Rows:
    """A table's rows, sorted. Those of a log are too many for labels or places of their own."""

    readings: Iterable[Row]  # all of them; those that are no readings are emptied
    samples: list[Row]  # of the readings
    labelled: LabelledRows
    decays: Sequence[DecayRow] = ()
    labels: Sequence[Label] = ()
    places: Sequence[Place] = ()


def _as_a_log(account: TableAccount, dialect: Dialect, context: Context) -> _Rows | None:
    """Judge a long table by its first rows. Give nothing if its rows must be sorted one by one."""
    table, columns = account.table, account.columns
    if _is_located(columns) and not _is_too_long(table):
        return None
    samples = table.samples(None)
    labels = labels_of(TableAccount(table, columns, dialect.is_of_a_make), samples)
    labelled = sort_rows(table, columns, samples, labels, dialect, context.answers, is_whole=False)
    kinds = {e.holds for e in labelled.meanings.values() if e.reason != Reason.WORKED_OUT}
    if kinds <= {Holds.READING}:
        return _Rows(rows_of_a_log(account), samples, labelled)
    if not _is_too_long(table):
        return None
    if Holds.READING in kinds:
        raise UnreadableError(_MIXED, "columns")
    return _Rows([], [], labelled)


def _listed(account: TableAccount, dialect: Dialect, context: Context) -> _Rows:
    table, columns = account.table, account.columns
    rows = [[cell.strip() for cell in row] for row in account.rows()]
    _fill_from_spares(rows, account)
    labels = labels_of(account, rows)
    labelled = sort_rows(table, columns, rows, labels, dialect, context.answers)
    places = _places(account, rows, labels, labelled)
    readings, decays = list(rows), []
    for at, meaning in labelled.meanings.items():
        label, place = labels[at], places[at] if places else None
        if meaning.is_a_decay:
            unit = 0.001 if meaning.holds == Holds.REVERBERATION_IN_MS else 1
            quantity = replace(meaning.quantity, time_unit=unit)
            decays.append(DecayRow(at, rows[at], label.text, quantity, place, label.is_worked_out))
        elif not meaning.holds:
            account.leave_row(at, meaning.reason, label.text or next(filter(None, rows[at])))
        if meaning.holds != Holds.READING:
            readings[at] = []
    samples = [readings[at] for at in labelled.meanings if readings[at]]
    return _Rows(readings, samples, labelled, decays, labels, places)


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


def _places(
    account: TableAccount, rows: list[Row], labels: list[Label], labelled: LabelledRows
) -> list[Place]:
    if not account.columns.of(*Says):
        return []
    account.used_columns.update(account.columns.of(*Says))
    odd = {
        at for at, each in labelled.meanings.items() if not each.holds and each.reason == Reason.ODD
    }
    is_read = {at for at, each in labelled.meanings.items() if each.holds == Holds.READING}
    own = [
        [] if at in odd or (labels[at].is_worked_out and at not in is_read) else row
        for at, row in enumerate(rows)
    ]
    return read_places(account.table, account.columns.meanings, own)


def _is_located(columns: Columns) -> bool:
    return bool(columns.of(Says.UNIT, Says.ROOM, Says.POINT, Says.CODE))


def _is_too_long(table: Table) -> bool:
    most = 2 * MOST_PLACED_ROWS  # some may be unfilled
    return any(islice((row for row in table.body() if any(row)), most, None))


def _levels(
    account: TableAccount,
    body: TableRows,
    rows: _Rows,
    dialect: Dialect,
    context: Context,
) -> Export:
    table, columns = account.table, account.columns
    timing = read_timing(table, columns, body, dialect, context)
    names = [label.name for label in rows.labels]
    labels = np.array(names)[body.offsets] if names else np.full(len(body.offsets), "")
    labels = timing.labelled(labels)
    overloads, excluded = (_flags(body, columns, fact) for fact in (Fact.OVERLOAD, Fact.EXCLUDED))
    series = Series(body.names, body.figures, timing.starts, timing.durations, overloads, labels)
    if rows.places:
        places = [rows.places[offset].encoded() for offset in body.offsets]
        series = replace(series, places=np.array(places))
    elif _is_located(columns):  # too long to be placed, and still no time history
        series = replace(series, places=np.full(len(series), ""))
    is_empty = np.isnan(body.figures).all(axis=1)
    for reason, marked in ((Reason.EXCLUDED, excluded), (Reason.EMPTY, is_empty & ~excluded)):
        for offset in body.offsets[marked].tolist():
            account.leave_row(offset, reason)
    is_kept = ~(excluded | is_empty)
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
    return Export(
        series,
        weighting=columns.spectra.weighting
        or ("Z" if columns.of(Says.CODE) else None)
        or rows.labelled.weighting
        or _weighting_in_cells(table, columns)
        or _weighting_above(table, columns, dialect, context),
        is_undated=timing.is_undated,
    )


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


def _weighting_above(
    table: Table, columns: Columns, dialect: Dialect, context: Context
) -> Weighting | None:
    """Find the spectra's weighting in a title or a setting. Beside LAeq, it may be only that's."""
    if dialect.is_of_a_make or columns.of(*LEVEL_NAMES):
        return None
    caption = caption_of(table)
    is_plain = caption.measure == Measure.EQUIVALENT and not caption.unknown
    if weighting := stated_weighting(table) or (caption.weighting if is_plain else None):
        text = gettext_noop("The weighting is taken from above the table: %(weighting)s.")
        context.warn(text, weighting=weighting)
    return weighting
