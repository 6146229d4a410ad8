"""How an impact sound rating is written."""

from django.utils.html import format_html

from labsite.methods.insulation.rating_panel import RatingPanel
from labsite.results.panels import statement

SYMBOLS = {"Ln": "L_{n}", "LnT": "L_{nT}", "L'n": "L′_{n}", "L'nT": "L′_{nT}"}


class ShownRating(RatingPanel):
    better = "≤"

    def headline(self) -> str:
        value = format_html("{} ({})", self.figure("rating"), self.figure("CI"))
        return statement(f"{self.weighted_symbol} (C_{{I}})", value, sign=self.sign)

    def further_terms(self) -> list[str]:
        if self.rating.CI_extended is None:
            return []
        span = "50–2500" if "50" in self.rating.levels else "63–2000"
        return [statement(f"C_{{I,{span}}}", self.figure("CI_extended"))]
