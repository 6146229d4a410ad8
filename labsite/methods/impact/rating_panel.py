"""A rating as it is shown: its statement, its band table, and its chart."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from django.utils.html import format_html
from django.utils.translation import gettext as _

from calculations.charts import TALL
from calculations.impact.rating import Rating
from calculations.impact.results import Uncertainty
from labsite.core.formats import as_entered, fixed
from labsite.core.forms import Words
from labsite.results.charts import Series, band_chart
from labsite.results.panels import Panel, band_tables, figure, statement
from labsite.results.tables import Cell, Row

SYMBOLS = {"Ln": "L_{n}", "LnT": "L_{nT}", "L'n": "L′_{n}", "L'nT": "L′_{nT}"}


def with_uncertainty(
    symbol: str, value: float, path: str, uncertainty: Uncertainty, *, at_most: bool = False
) -> str:
    """`L_{n,w} = 53,2 dB ± 2,0 dB (k = 2)`."""
    spread = figure(fixed(uncertainty.U), "uncertainty/U")
    central = statement(symbol, figure(fixed(value), path), at_most=at_most)
    return format_html("{} ± {}&nbsp;{} (k&nbsp;=&nbsp;2)", central, spread, _("dB"))


@dataclass(frozen=True)
class ShownRating:
    rating: Rating
    symbol: str  # of the band levels, such as `L′_{n}`
    path: str = ""  # to the rating in its result, with a closing slash
    limited: Collection[str] = ()
    is_upper_bound: bool = False

    @property
    def weighted_symbol(self) -> str:
        return self.symbol.removesuffix("}") + ",w}"

    def _figure(self, name: str) -> str:
        return figure(as_entered(getattr(self.rating, name)), self.path + name)

    def headline(self) -> str:
        value = format_html("{} ({})", self._figure("rating"), self._figure("CI"))
        return statement(f"{self.weighted_symbol} (C_{{I}})", value, at_most=self.is_upper_bound)

    def statements(self, uncertainty: Uncertainty | None = None) -> list[str]:
        lines, rating = [self.headline()], self.rating
        if rating.CI_extended is not None:
            span = "50–2500" if "50" in rating.levels else "63–2000"
            lines.append(statement(f"C_{{I,{span}}}", self._figure("CI_extended")))
        if uncertainty:
            path = f"{self.path}rating_tenths"
            lines.append(
                with_uncertainty(
                    self.weighted_symbol,
                    rating.rating_tenths,
                    path,
                    uncertainty,
                    at_most=self.is_upper_bound,
                )
            )
        return lines

    def panel(self, title: Words, statements: Sequence[str]) -> Panel:
        rating, bands = self.rating, sorted(self.rating.levels, key=float)
        levels = {
            band: Cell(
                ("≤ " if band in self.limited else "") + fixed(level),
                self.path + band if band in rating.working else "",
            )
            for band, level in rating.levels.items()
        }
        deciding = {band: each for band, each in rating.deviations.items() if each}
        total = Cell(fixed(rating.deviations_sum), f"{self.path}deviations_sum")
        tables = band_tables(
            bands,
            [
                (f"{self.symbol}, {_('dB')}", levels),
                (_("Curve, dB"), {b: Cell(as_entered(v)) for b, v in rating.shifted_curve.items()}),
                (
                    _("Above it, dB"),
                    {b: Cell(fixed(v), alarming=True) for b, v in deciding.items()},
                ),
            ],
            last_row=Row(_("Sum"), [Cell(""), Cell(""), total], strong=True),
        )
        series = [
            Series(self.symbol, rating.levels),
            Series(_("Shifted reference curve"), rating.shifted_curve, "reference"),
        ]
        chart = band_chart(title, bands, series, _("Unfavourable deviations"), TALL)
        footnote = _("The shaded bands decide the rating.")
        if self.limited:
            footnote += " " + _("≤ marks a level that is limited by the background.")
        return Panel(title, statements, tables, chart, footnote)
