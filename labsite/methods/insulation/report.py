"""The report of a rating that may be held against a requirement."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar, Literal

from django.utils.html import format_html
from django.utils.translation import gettext as _

from calculations.insulation.assessment import GUARD_FACTOR
from calculations.insulation.receiving_room import clear_margin
from calculations.results import Verdict
from labsite.core.formats import as_entered, fixed
from labsite.methods.base.indicators import TestedObject
from labsite.methods.base.report import Insulation, Report
from labsite.methods.insulation.rating_panel import RatingPanel
from labsite.methods.wording.common import VERDICTS
from labsite.results.panels import BandColumn, Panel, figure, statement
from labsite.results.tables import Cell

TABLES_OF_A_TEST = 3  # at the least: two ratings and the levels


def worked_column(title: str, name: str, measured: Mapping[str, object], path: str) -> BandColumn:
    """One field of each band's record. `path` has `{}` where the band goes."""
    values = {band: getattr(each, name) for band, each in measured.items()}
    return title, {
        band: Cell(fixed(value), "" if value is None else f"{path.format(band)}/{name}")
        for band, value in values.items()
    }


@dataclass(frozen=True)
class AssessedReport(Report):
    sound: ClassVar[Literal["airborne", "impact"]]

    def judged(self) -> RatingPanel:
        raise NotImplementedError

    def brief_panels(self) -> list[Panel]:
        """For the `summary` layout: the judged rating, and the levels that it comes from."""
        return self.panels()

    def is_of_a_specimen(self) -> bool:
        """It was tested in a laboratory, and not in a building."""
        return self.judged().symbol in ("R", "L_{n}", "L_{nT}")

    def tested_object(self) -> TestedObject:
        if self.is_of_a_specimen():
            return TestedObject(self.setup.construction, is_product=True)
        return TestedObject(_("Walls, floors and facades of buildings"))

    def requirement_source(self) -> str:
        return self.setup.requirement_source if self.result.decision else ""

    def exported_panels(self) -> list[Panel]:
        if self.result.verdict is None:
            return self.panels()
        return [Panel(VERDICTS[self.result.verdict], [self.comparison()]), *self.panels()]

    def clear_margin(self) -> float:
        return clear_margin(self.document.setting)

    @property
    def _wants_less(self) -> bool:
        return self.sound == "impact"

    @property
    def _required(self) -> str:
        requirement = self.document.requirement
        return as_entered(requirement.maximum if self._wants_less else requirement.minimum)

    def requirement(self) -> str:
        if self.result.decision is None:
            return ""
        if self._wants_less:
            return _("Required: at most %(level)s dB") % {"level": self._required}
        return _("Required: at least %(level)s dB") % {"level": self._required}

    def _judged_figure(self, with_steps: bool) -> str:
        """`L′_{n,w} + 1,65 u = 53,5 + 1,65 × 1 = 55,15 dB`."""
        decision, shown = self.result.decision, self.judged()
        working = decision.working["judged"]
        names = sorted(working.numbers, key=working.formula.index)  # PostgreSQL reorders keys
        (_symbol, base), *added = ((name, working.numbers[name]) for name in names)
        symbol, steps = shown.weighted_symbol, as_entered(base)
        for name, number in added:
            if name == "u":
                guard = f" {'+' if self._wants_less else '−'} {as_entered(GUARD_FACTOR)}"
                symbol, steps = f"{symbol}{guard} u", f"{steps}{guard} × {as_entered(number)}"
            else:
                symbol, steps = f"{symbol} + {name}", f"{steps} + ({as_entered(number)})"
        value = figure(as_entered(decision.judged), "decision/judged")
        if with_steps and self.document.requirement.rule == "guarded":  # its base may be in tenths
            value = format_html("{} = {}", steps, value)
        return statement(symbol, value, sign=shown.better if self._is_bound else "=")

    @property
    def _is_bound(self) -> bool:
        return self.judged().is_bound or self.result.verdict == Verdict.UNDETERMINED

    def comparison(self) -> str:
        if self.result.decision is None:
            return ""
        judged = self._judged_figure(with_steps=True)
        required = format_html("{}&nbsp;{}", self._required, _("dB"))
        if self.result.verdict == Verdict.COMPLIES:
            return format_html("{} {} {}", judged, self.judged().better, required)
        if self._is_bound:  # `≤ 62 dB > 60 dB` would say nothing
            words = _("the highest allowed is") if self._wants_less else _("the lowest allowed is")
            return format_html("{}; {} {}", judged, words, required)
        return format_html("{} {} {}", judged, ">" if self._wants_less else "<", required)

    def construction_row(self) -> Insulation:
        """Of a test between two rooms."""
        setup, shown = self.setup, self.judged()
        rooms = [" ".join(each.split()) for each in (setup.source_room, setup.receiving_room)]
        is_named_floor = setup.separates == "floor" and all(rooms) and rooms[0] != rooms[1]
        rating: str = statement(shown.weighted_symbol, shown.figure("rating"), sign=shown.sign)
        required = ""
        if self.result.decision:
            rating = self._judged_figure(with_steps=False)
            required = format_html("{}&nbsp;{}&nbsp;{}", shown.better, self._required, _("dB"))
        return Insulation(
            sound=self.sound,
            floor_between=frozenset(rooms if is_named_floor else ()),
            rooms=" → ".join(filter(None, rooms)),
            rating=rating,
            required=required,
        )
