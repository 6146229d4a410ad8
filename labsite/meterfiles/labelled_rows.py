"""In a short table a row's label may say that it is no reading, or holds another quantity."""

import math
import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from statistics import fmean

from calculations.weighting import Weighting
from labsite.meterfiles.cells import is_figure, read_amount, read_figure
from labsite.meterfiles.columns import BAND_NAMES, BEST_WEIGHTING_FIRST, FIGURE_NAMES, Columns
from labsite.meterfiles.context import Context, Dialect
from labsite.meterfiles.export import Decay
from labsite.meterfiles.headings import Heading, Measure, read_heading
from labsite.meterfiles.messages import UnreadableError, gettext_noop
from labsite.meterfiles.places import WHERE, Place, Says, read_places
from labsite.meterfiles.sheets import Row, cell_at
from labsite.meterfiles.tables import Table

_WORKED_OUT = re.compile(
    r"(?i)(средн|итог|всего|норм|пду|допуст|превыш|поправк|average|mean\b|total|limit|rating )"
)
_MIDDLE = re.compile(r"(?i)средн(яя|ий) (?!уров|велич)")  # “средняя спальня” is a room, not a mean
_LONGEST_REVERBERATION = 60  # s
_LONGEST_LABEL = 100


@dataclass(frozen=True)
class SortedRows:
    rows: list[Row]  # all of them; those that are no readings are emptied
    labels: list[str]
    weighting: Weighting | None
    reverberation: dict[str, float]
    decays: list[Decay]
    places: list[Place] | None


def sort_rows(table: Table, columns: Columns, dialect: Dialect, context: Context) -> SortedRows:
    rows = [[cell.strip() for cell in row] for row in table.body()]
    labels = [_labels(table, columns, row) for row in rows]
    usual = _quantity_of_the_table(table, columns)
    has_bands = bool(columns.of(*BAND_NAMES))
    quantities = [
        _quantity(_not_places(columns, row, cells), usual) if has_bands else Heading()
        for row, cells in zip(rows, labels, strict=True)
    ]
    if (code := columns.first(Says.CODE)) is not None:  # it outweighs whatever a name may suggest
        for at, row in enumerate(rows):
            if said := cell_at(row, code):
                is_decay = "/reverberation/" in said
                labels[at] = []
                quantities[at] = Heading(measure=Measure.REVERBERATION if is_decay else None)
    equivalent = {each.weighting for each in quantities if each.measure == Measure.EQUIVALENT}
    weighting = next((each for each in BEST_WEIGHTING_FIRST if each in equivalent), None)

    def is_reading(cells: list[str], quantity: Heading) -> bool:
        if quantity.measure == Measure.EQUIVALENT:
            return quantity.weighting == weighting and not _is_worked_out(cells)
        is_other = quantity.measure or (dialect.only_equivalent_rows and equivalent)
        return not is_other and not _is_worked_out(cells)

    places = None
    if columns.of(*Says):
        own = [
            [] if _is_worked_out(cells) else row for row, cells in zip(rows, labels, strict=True)
        ]
        places = read_places(table, columns.meanings, own)
    kept, decays, left_out = [], [], []
    single: list[tuple[Heading, Row, Place | None]] = []
    for at, (row, cells, quantity) in enumerate(zip(rows, labels, quantities, strict=True)):
        kept.append(row if is_reading(cells, quantity) else [])
        if quantity.measure == Measure.REVERBERATION:
            decays.append((quantity, row))
            if not _is_worked_out(cells):
                single.append((quantity, row, places[at] if places else None))
        elif not kept[-1] and any(is_figure(cell_at(row, i)) for i in columns.figures.values()):
            left_out.append(" ".join(cells))
    if left_out and not dialect.only_equivalent_rows:
        text = gettext_noop("Left out, as they are no readings: %(labels)s.")
        context.warn(text, labels="; ".join(left_out))
    names = ([cell for cell in cells if not read_heading(cell).measure] for cells in labels)
    texts = [" ".join(cells)[:_LONGEST_LABEL] for cells in names]
    mean = _reverberation(decays, columns, context)
    each_decay = _decays(single, columns, context) or ([Decay(mean)] if mean else [])
    return SortedRows(kept, texts, weighting, mean, each_decay, places)


def _is_worked_out(labels: list[str]) -> bool:
    return any(_WORKED_OUT.match(cell) and not _MIDDLE.match(cell) for cell in labels)


def _not_places(columns: Columns, row: Row, labels: list[str]) -> list[str]:
    """A point called T20 is no reverberation time."""
    names = {cell_at(row, index) for index in columns.of(*WHERE)}
    return [cell for cell in labels if cell not in names]


def _labels(table: Table, columns: Columns, row: Row) -> list[str]:
    first = min(columns.of(*BAND_NAMES) or columns.of(*FIGURE_NAMES))
    cells = [
        cell
        for cell, meaning in zip(row[:first], columns.meanings, strict=False)
        if meaning in ("", "label") or meaning.startswith("place.") or _WORKED_OUT.match(cell)
    ]
    words = [cell for cell in cells if re.search(r"[^\W\d_]", cell) and not is_figure(cell)]
    return words[-2:] if table.is_turned else words[: 3 + len(columns.of(*Says))]


def _quantity_of_the_table(table: Table, columns: Columns) -> Heading:
    if columns.spectra.measure == Measure.REVERBERATION:
        return columns.spectra
    title = [cell for row in table.title[-3:] for cell in row[:1] if not any(row[1:])]
    corner = cell_at(table.header[0], 0)
    headings = map(read_heading, [*title, corner])
    return next((each for each in headings if each.measure == Measure.REVERBERATION), Heading())


def _quantity(labels: list[str], usual: Heading) -> Heading:
    return next((each for each in map(read_heading, reversed(labels)) if each.measure), usual)


def _decays(
    rows: list[tuple[Heading, Row, Place | None]], columns: Columns, context: Context
) -> list[Decay]:
    """A place's first T20 and its first T30 are of one decay, its second ones of the next."""
    seen: Counter[object] = Counter()
    together, places = defaultdict(list), dict[object, Place | None]()
    for quantity, row, place in rows:
        where = place and (place.where, place.code)
        seen[where, quantity.words] += 1
        key = where, seen[where, quantity.words]
        together[key].append((quantity, row))
        places.setdefault(key, place)
    found = (
        Decay(_reverberation(each, columns, context), places[k]) for k, each in together.items()
    )
    return [decay for decay in found if decay.times]


def _reverberation(
    decays: list[tuple[Heading, Row]], columns: Columns, context: Context
) -> dict[str, float]:
    """Take T30 in each band that has one, and the mean where rows give the same quantity."""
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
