from typing import Any

from django import template

from calculations.results import Verdict
from labsite.instruments.models import Instrument
from labsite.measurements import method, wording
from labsite.measurements.drift import DriftChart
from labsite.measurements.left_out.removed import removals_in
from labsite.measurements.models import Measurement

register = template.Library()
register.filter(wording.standard_name)

_MOST_REMOVALS = 8
_ICONS = {Verdict.COMPLIES: "check", Verdict.EXCEEDS: "cross", Verdict.UNDETERMINED: "question"}


@register.inclusion_tag("results/verdict.html")
def verdict_badge(verdict: Verdict | None) -> dict[str, Any]:
    if not verdict:
        return {}
    return {"verdict": verdict, "words": wording.VERDICTS[verdict], "icon_name": _ICONS[verdict]}


@register.simple_tag
def all_methods() -> list[method.Method]:
    return list(method.all_methods().values())


@register.inclusion_tag("instruments/drift.html")
def drift_chart(instrument: Instrument) -> dict[str, Any]:
    is_calibrated = instrument.kind in (*Instrument.CLASSED_KINDS, Instrument.Kind.MICROPHONE)
    return {"chart": DriftChart(instrument)} if is_calibrated else {}


@register.simple_tag
def removed_figures(measurement: Measurement) -> dict[str, Any]:
    removals = removals_in(measurement)
    return {"rows": removals[:_MOST_REMOVALS], "others": len(removals[_MOST_REMOVALS:])}
