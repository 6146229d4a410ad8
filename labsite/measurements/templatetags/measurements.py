from typing import Any

from django import template

from calculations.results import Verdict
from labsite.measurements import method, wording

register = template.Library()
register.filter(wording.standard_name)

_ICONS = {Verdict.COMPLIES: "check", Verdict.EXCEEDS: "cross", Verdict.UNDETERMINED: "question"}


@register.inclusion_tag("results/verdict.html")
def verdict_badge(verdict: Verdict | None) -> dict[str, Any]:
    if not verdict:
        return {}
    return {"verdict": verdict, "words": wording.VERDICTS[verdict], "icon_name": _ICONS[verdict]}


@register.simple_tag
def all_methods() -> list[method.Method]:
    return list(method.all_methods().values())
