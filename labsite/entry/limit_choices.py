"""Ticking limits: a line for each kind of place, with its day and its night."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from django import forms

from labsite.measurements.models import Limit


class LimitChoices(forms.CheckboxSelectMultiple):
    template_name = "forms/limit_choices.html"

    def __init__(self, limits: Mapping[int, Limit]) -> None:
        """`limits` are those to show, by the id that a tick sends."""
        super().__init__(choices=[(pk, str(limit)) for pk, limit in limits.items()])
        self.limits = limits

    def get_context(self, name: str, value: Any, attrs: Any) -> dict[str, Any]:
        chosen = set(self.format_value(value) or ())
        lines = defaultdict(list)
        for pk, limit in self.limits.items():
            lines[limit.place, limit.source, limit.setting].append((pk, limit, str(pk) in chosen))
        return {"name": name, "lines": [(*key, boxes) for key, boxes in lines.items()]}
