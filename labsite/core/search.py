"""Search that ignores Cyrillic case and ё, which SQLite's own `LIKE` does not."""

from collections.abc import Sequence
from typing import Any

import django_filters
from django import forms
from django.core.validators import MaxValueValidator
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

_MOST_WORDS = 10
_FEW = 100
_LARGEST_ID = 2**63 - 1


def fold(text: str) -> str:
    return text.casefold().replace("ё", "е")


class SearchFilter(django_filters.CharFilter):
    """Every word must be in the `search_text` of the record, or of one up its chain of owners."""

    def __init__(self, *owners: str) -> None:
        super().__init__(label=_("Search"), widget=forms.SearchInput, max_length=200)
        self.owners = owners

    def filter(self, qs: QuerySet, value: str) -> QuerySet:
        for word in fold(value).split()[:_MOST_WORDS]:
            qs = qs.filter(_matching(qs.model, self.owners, word))
        return qs


def _matching(model: Any, owners: Sequence[str], word: str, path: str = "") -> Q:
    """No index serves an OR across a join, so a rare word's owners are looked up first.

    A common word needs no index: the first rows that are read fill the page.
    """
    own = Q((f"{path}search_text__contains", word))
    if not owners:
        return own
    name, *further = owners
    owner = model._meta.get_field(name).related_model
    found = owner._base_manager.filter(_matching(owner, further, word)).order_by()
    if len(ids := list(found.values_list("pk", flat=True)[: _FEW + 1])) <= _FEW:
        return own | Q((f"{path}{name}__in", ids))
    return own | _matching(owner, further, word, f"{path}{name}__")


class ArchivedFilter(django_filters.BooleanFilter):
    """Archived records are listed only when asked for."""

    def __init__(self) -> None:
        super().__init__(label=_("Archived"), widget=forms.CheckboxInput)

    def filter(self, qs: QuerySet, value: Any) -> QuerySet:
        return qs.filter(archived=bool(value))


class IdFilter(django_filters.NumberFilter):
    """Filters by a related record's id. That comes from a link, so a page shows no field for it."""

    field_class = forms.IntegerField

    def __init__(self, field_name: str | None = None) -> None:
        super().__init__(field_name, widget=forms.HiddenInput, min_value=0)

    def get_max_validator(self) -> MaxValueValidator:
        return MaxValueValidator(_LARGEST_ID)


class Filters(django_filters.FilterSet):
    """Serves a list page and its API route alike."""

    def __init__(self, data: Any = None, *args: Any, **kwargs: Any) -> None:
        super().__init__(data if data is not None else {}, *args, **kwargs)
        for each in self.filters.values():
            if isinstance(each, django_filters.ChoiceFilter):
                each.extra["empty_label"] = _("Any")
