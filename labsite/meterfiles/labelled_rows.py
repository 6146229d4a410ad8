"""In a short table a row's label may say that it is no reading, or holds another quantity."""

import math
import re
from dataclasses import dataclass
from statistics import fmean

from calculations.weighting import Weighting
from labsite.meterfiles.cells import is_figure, read_amount, read_figure
from labsite.meterfiles.columns import BAND_NAMES, BEST_WEIGHTING_FIRST, FIGURE_NAMES, Columns
from labsite.meterfiles.context import Context, Dialect
from labsite.meterfiles.headings import Heading, Measure, read_heading
from labsite.meterfiles.messages import UnreadableError, gettext_noop
from labsite.meterfiles.sheets import Row, cell_at
from labsite.meterfiles.tables import Table

_WORKED_OUT = re.compile(
    r"(?i)(средн|итог|всего|норм|пду|допуст|превыш|поправк|average|mean\b|total|limit|rating )"
)
_LONGEST_REVERBERATION = 60  # s
_LONGEST_LABEL = 100


@dataclass(frozen=True)
class SortedRows:
    rows: list[Row]  # all of them; those that are no readings are emptied
    labels: list[str]
    weighting: Weighting | None
    reverberation: dict[str, float]


def sort_rows(table: Table, columns: Columns, dialect: Dialect, context: Context) -> SortedRows:
    rows = [[cell.strip() for cell in row] for row in table.body()]
    labels = [_labels(table, columns, row) for row in rows]
    usual = _quantity_of_the_table(table, columns)
    has_bands = bool(columns.of(*BAND_NAMES))
    quantities = [_quantity(each, usual) if has_bands else Heading() for each in labels]
    equivalent = {each.weighting for each in quantities if each.measure == Measure.EQUIVALENT}
    weighting = next((each for each in BEST_WEIGHTING_FIRST if each in equivalent), None)

    def is_reading(cells: list[str], quantity: Heading) -> bool:
        if quantity.measure == Measure.EQUIVALENT:
            return quantity.weighting == weighting and not any(map(_WORKED_OUT.match, cells))
        is_other = quantity.measure or (dialect.only_equivalent_rows and equivalent)
        return not is_other and not any(map(_WORKED_OUT.match, cells))

    kept, decays, left_out = [], [], []
    for row, cells, quantity in zip(rows, labels, quantities, strict=True):
        kept.append(row if is_reading(cells, quantity) else [])
        if quantity.measure == Measure.REVERBERATION:
            decays.append((quantity, row))
        elif not kept[-1] and any(is_figure(cell_at(row, i)) for i in columns.figures.values()):
            left_out.append(" ".join(cells))
    if left_out and not dialect.only_equivalent_rows:
        text = gettext_noop("Left out, as they are no readings: %(labels)s.")
        context.warn(text, labels="; ".join(left_out))
    names = ([cell for cell in cells if not read_heading(cell).measure] for cells in labels)
    texts = [" ".join(cells)[:_LONGEST_LABEL] for cells in names]
    return SortedRows(kept, texts, weighting, _reverberation(decays, columns, context))


def _labels(table: Table, columns: Columns, row: Row) -> list[str]:
    first = min(columns.of(*BAND_NAMES) or columns.of(*FIGURE_NAMES))
    cells = [
        cell
        for cell, meaning in zip(row[:first], columns.meanings, strict=False)
        if not meaning or _WORKED_OUT.match(cell)
    ]
    words = [cell for cell in cells if re.search(r"[^\W\d_]", cell) and not is_figure(cell)]
    return words[-2:] if table.is_turned else words[:3]


def _quantity_of_the_table(table: Table, columns: Columns) -> Heading:
    if columns.spectra.measure == Measure.REVERBERATION:
        return columns.spectra
    title = [cell for row in table.title[-3:] for cell in row[:1] if not any(row[1:])]
    corner = cell_at(table.header[0], 0)
    headings = map(read_heading, [*title, corner])
    return next((each for each in headings if each.measure == Measure.REVERBERATION), Heading())


def _quantity(labels: list[str], usual: Heading) -> Heading:
    return next((each for each in map(read_heading, reversed(labels)) if each.measure), usual)


def _reverberation(
    decays: list[tuple[Heading, Row]], columns: Columns, context: Context
) -> dict[str, float]:
    """In each band T30 if there is one; the mean, where several rows give the same quantity."""
    times = {}
    for name in BAND_NAMES if decays else ():
        if (index := columns.figures.get(name)) is not None:
            found = [(q, _seconds(cell_at(row, index), q, context)) for q, row in decays]
            known = [(quantity, time) for quantity, time in found if time > 0]
            best = [time for quantity, time in known if "30" in quantity.words]
            if known:
                times[name] = round(fmean(best or [time for _quantity, time in known]), 6)
    return times


def _seconds(cell: str, quantity: Heading, context: Context) -> float:
    unit = quantity.time_unit or 1
    try:
        time = read_figure(re.sub(r"\s*[sсc]$", "", cell)) * unit
        if unit < 1 and 0 < time < 0.02:  # `1,162` ms
            time = read_amount(cell, context.answers) * unit
    except ValueError:
        time = math.inf
    if time > _LONGEST_REVERBERATION:
        text = gettext_noop("“%(value)s” is not a reverberation time. Is its unit in the heading?")
        raise UnreadableError(text, value=cell)
    return time
