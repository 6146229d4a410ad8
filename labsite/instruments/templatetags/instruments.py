from typing import Any

from django import template

from labsite.instruments.drift import DriftChart
from labsite.instruments.models import Instrument

register = template.Library()


@register.inclusion_tag("instruments/drift.html")
def drift_chart(instrument: Instrument) -> dict[str, Any]:
    is_calibrated = instrument.kind in (*Instrument.CLASSED_KINDS, Instrument.Kind.MICROPHONE)
    return {"chart": DriftChart(instrument)} if is_calibrated else {}
