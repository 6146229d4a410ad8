"""Tables A.1 and A.2 of Annex A."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _

from calculations.noise.documents import NoiseDocument, numbered
from calculations.noise.results import Quantity
from calculations.results import Verdict
from labsite.core.formats import NO_VALUE, as_entered, fixed, level
from labsite.results.tables import Cell, Row, Table, side_by_side


@dataclass(frozen=True)
class Figures:
    """One column: a quantity, its heading, and its path in the result."""

    heading: str
    quantity: Quantity
    path: str

    def cell(self, figure: str, write: Callable[[float | None], str] = fixed) -> Cell:
        value = getattr(self.quantity, figure)
        working = f"{self.path}/{figure}" if figure in self.quantity.working else ""
        return Cell("*" if figure == "K1" and value is None else write(value), working)

    def excess(self) -> Cell:
        excess, verdict = self.quantity.excess, self.quantity.verdict
        if excess is None:
            return Cell(NO_VALUE)
        if excess <= 0:
            return Cell(_("no"), f"{self.path}/excess")
        star = "*" if verdict == Verdict.UNDETERMINED else ""
        return Cell(level(excess) + star, f"{self.path}/excess", alarming=True)


def annex_tables(caption: str, columns: Sequence[Figures], document: NoiseDocument) -> list[Table]:
    """As many tables, one under another, as the page's width calls for."""
    parts = side_by_side(columns)
    return [
        Table(
            corner=_("Quantity"),
            headings=[column.heading for column in part],
            rows=_rows(part, document),
            caption=caption if part is parts[0] else _("Continued"),
        )
        for part in parts
    ]


def _correction(value: float | None) -> str:
    return as_entered(value, signed=True)


def _rows(columns: Sequence[Figures], document: NoiseDocument) -> list[Row]:
    def row(label: str, figure: str, write: Callable = fixed, *, strong: bool = False) -> Row:
        return Row(label, [column.cell(figure, write) for column in columns], strong)

    def any_has(figure: str) -> bool:
        return any(getattr(column.quantity, figure) is not None for column in columns)

    rows = [
        Row(
            _("Measured, reading %(number)s") % {"number": number},
            [Cell(fixed(column.quantity.readings[index])) for column in columns],
        )
        for index, (number, _reading) in enumerate(numbered(document.readings))
    ]
    rows += [
        row(_("Mean of the readings"), "mean", strong=True),
        row(_("Background noise"), "background"),
        row(_("Correction K_{1} (background)"), "K1", _correction),
        row(_("Correction K_{2} (room)"), "K2", _correction),
        row(_("Correction K_{3} (origin)"), "K3", _correction),
        row(_("Correction K_{4} (character)"), "K4", _correction),
        row(_("Correction K_{5} (time of day)"), "K5", _correction),
        row(_("Corrected mean"), "corrected"),
        row(_("Expanded uncertainty"), "U"),
        row(_("Rating level"), "rating", strong=True),
    ]
    if any_has("highest"):
        rows.append(row(_("Highest reading"), "highest"))
        rows.append(row(_("Highest reading, corrected"), "highest_corrected"))
    if any_has("limit"):
        rows.append(row(_("Permitted level"), "limit", as_entered))
        rows.append(Row(_("Excess"), [column.excess() for column in columns], strong=True))
    return rows
