"""Ticking limits: a line for each kind of place, with its day and its night."""

from collections import defaultdict
from typing import Any

from django import forms
from django.db.models import QuerySet

from labsite.measurements.models import Limit


class LimitChoices(forms.CheckboxSelectMultiple):
    template_name = "forms/limit_choices.html"

    def __init__(self, limits: QuerySet[Limit]) -> None:
        super().__init__()
        self.limits = limits

    def get_context(self, name: str, value: Any, attrs: Any) -> dict[str, Any]:
        chosen = set(self.format_value(value) or ())
        lines = defaultdict(list)
        for limit in self.limits:
            lines[limit.place, limit.source, limit.setting].append((limit, str(limit.pk) in chosen))
        return {"name": name, "lines": [(*key, boxes) for key, boxes in lines.items()]}
