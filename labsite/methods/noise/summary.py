"""The `summary` layout: a row for each point and period, in place of tables A.1 and A.2."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from calculations.bands import Bands
from calculations.noise.documents import BROADBAND, NOISE_BANDS
from calculations.noise.results import Quantity
from calculations.results import Verdict
from labsite.core.formats import NO_VALUE, as_entered, fixed
from labsite.methods.base.sheets import place_in_words
from labsite.methods.noise.sections import Section
from labsite.methods.noise.tables import Figures
from labsite.results.quantities import heading
from labsite.results.tables import Cell, Row, Table, side_by_side

_CORRECTIONS = ("K1", "K2", "K3", "K4", "K5")
_MOST_FIGURES = 14  # that fit across A4 beside a place, a time and a verdict


@dataclass(frozen=True)
class SummaryTable:
    table: Table
    uniform: str  # the corrections that are the same in all of its rows, which have no column
    has_masked_levels: bool


def summary_tables(sections: Sequence[Section]) -> list[SummaryTable]:
    def period(section: Section) -> str:
        return section.document.period

    return [
        table
        for _period, grouped in groupby(sorted(sections, key=period), period)
        for same in [list(grouped)]
        for table in (*_level_tables(same), *_band_tables(same))
    ]


def _figures(quantities: Sequence[Quantity]) -> list[str]:
    """Those that differ from row to row, or that 8.7 asks for."""

    def any_has(figure: str) -> list[str]:
        return [figure] if any(getattr(each, figure) is not None for each in quantities) else []

    varying = [name for name in _CORRECTIONS if _varies(quantities, name)]
    measured = ["mean", *any_has("background"), *varying, "corrected", "U", "rating"]
    return [*measured, *any_has("highest_corrected"), *any_has("limit")]


def _varies(quantities: Sequence[Quantity], correction: str) -> bool:
    values = {getattr(each, correction) for each in quantities}
    return len(values) > 1 or None in values


def _summary(table: Table, quantities: Sequence[Quantity]) -> SummaryTable:
    by_value: dict[float, list[str]] = {}
    for name in _CORRECTIONS:
        if not _varies(quantities, name):
            by_value.setdefault(getattr(quantities[0], name), []).append(name)
    uniform = "; ".join(
        " = ".join([*names, as_entered(value, signed=True)]) for value, names in by_value.items()
    )
    return SummaryTable(table, uniform, any(each.K1 is None for each in quantities))


def _symbol(figure: str) -> str:
    symbols = {
        "mean": "L_{m}",
        "background": "L_{bg}",
        "corrected": "L_{R}",
        "U": "U",
        "rating": "L",
        "highest_corrected": "L_{hR}",
        "limit": "L_{lim}",
    }
    return symbols.get(figure) or f"K_{{{figure[1]}}}"


def _cell(column: Figures | None, figure: str) -> Cell:
    if column is None:
        return Cell(NO_VALUE)
    if figure in _CORRECTIONS:
        return column.cell(figure, lambda value: as_entered(value, signed=True))
    cell, limit = (
        column.cell(figure, as_entered if figure == "limit" else fixed),
        column.quantity.limit,
    )
    is_judged = figure in ("rating", "highest_corrected") and limit is not None
    return Cell(
        cell.text,
        cell.working,
        is_judged and (getattr(column.quantity, figure) or 0) > (limit or 0),
    )


def _verdict(section: Section) -> Cell:
    words = {
        Verdict.COMPLIES: _("within"),
        Verdict.EXCEEDS: _("exceeds"),
        Verdict.UNDETERMINED: _("undetermined"),
    }
    verdict = section.result.verdict
    return Cell(words[verdict] if verdict else NO_VALUE, alarming=verdict == Verdict.EXCEEDS)


def _level_tables(sections: list[Section]) -> Iterator[SummaryTable]:
    """LAeq and LAmax share a table where they fit."""
    by_name = {
        name: found
        for name in BROADBAND
        if (
            found := [
                each.result.quantities[name] for each in sections if name in each.result.quantities
            ]
        )
    }
    together: list[str] = []
    for name in by_name:
        shown = _columns({one: by_name[one] for one in (*together, name)})
        if together and sum(map(len, shown.values())) > _MOST_FIGURES:
            yield _level_table(sections, {one: by_name[one] for one in together})
            together = []
        together.append(name)
    if together:
        yield _level_table(sections, {one: by_name[one] for one in together})


def _columns(by_name: dict[str, list[Quantity]]) -> dict[str, list[str]]:
    of_all = _figures([each for found in by_name.values() for each in found])
    return {
        name: [each for each in of_all if each in _CORRECTIONS or each in own]
        for name, found in by_name.items()
        for own in [_figures(found)]
    }


def _level_table(sections: list[Section], by_name: dict[str, list[Quantity]]) -> SummaryTable:
    everything = [each for found in by_name.values() for each in found]
    shown = _columns(by_name)

    def row(section: Section) -> Row:
        columns = {name: next(iter(section.columns([name])), None) for name in shown}
        cells = [_cell(columns[name], figure) for name in shown for figure in shown[name]]
        label = section.place_with_room.rpartition(", ")[0]
        return Row(label, [Cell(section.began), *cells, _verdict(section)], is_plain=True)

    table = Table(
        corner=_("Place"),
        groups=[
            ("", 1),
            *((sections[0].heading(name), len(shown[name])) for name in shown),
            ("", 1),
        ],
        headings=[
            _("Start"),
            *(_symbol(each) for name in shown for each in shown[name]),
            pgettext("narrow column", "Verdict"),
        ],
        rows=list(map(row, sections)),
        caption=_("Maximum sound levels") if list(shown) == ["LAmax"] else _("Sound levels"),
        place=place_in_words("", sections[0].document.period),
        is_long=True,
        kind="levels",
    )
    return _summary(table, everything)


def _band_tables(sections: list[Section]) -> Iterator[SummaryTable]:
    bands = sections[0].document.bands
    captions = {
        "octave": _("Sound pressure levels, dB, in octave bands, Hz"),
        "third": _("Sound pressure levels, dB, in third-octave bands, Hz"),
    }
    summed = _("Sound pressure levels, dB, summed into octave bands, Hz")
    kinds: dict[str, Bands] = {"quantities": bands, "octaves": "octave"}
    for field, kind in kinds.items():
        present = [
            b for b in NOISE_BANDS[kind] if any(b in getattr(s.result, field) for s in sections)
        ]
        for part in side_by_side(present):
            columns = [
                [next(iter(each.columns([band], field)), None) for band in part]
                for each in sections
            ]
            quantities = [each.quantity for row in columns for each in row if each]
            rows, figures = [], _figures(quantities)
            for section, own in zip(sections, columns, strict=True):
                rows.append(Row(section.place_with_room, [], is_plain=True, begins_group=True))
                rows += [
                    Row(_symbol(name), [_cell(each, name) for each in own], strong=name == "rating")
                    for name in figures
                ]
            headings = list(map(heading, part))
            caption = captions[kind] if field == "quantities" else summed
            period = place_in_words("", sections[0].document.period)
            table = Table(
                _("Quantity"), headings, rows, caption, place=period, is_long=True, kind="bands"
            )
            yield _summary(table, quantities)
