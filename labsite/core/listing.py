"""List pages: search, filters, sorting and pages of rows."""

from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from labsite.core.search import Filters

PAGE_SIZE = 25


@dataclass(frozen=True)
class Page:
    rows: list[Any]
    number: int
    has_next: bool


def page_of(queryset: QuerySet, requested: str | None, size: int = PAGE_SIZE) -> Page:
    """Reads one row past the page instead of counting them all, which a long table makes slow."""
    text = requested or ""
    number = max(int(text), 1) if text.isdecimal() and len(text) < 8 else 1
    rows = list(queryset[(number - 1) * size : number * size + 1])
    return Page(rows[:size], number, len(rows) > size)


def render_list(
    request: HttpRequest, template: str, queryset: QuerySet, filters: type[Filters], **context: Any
) -> HttpResponse:
    chosen = filters(request.GET, queryset, request=request)
    page = page_of(chosen.in_order, request.GET.get("page"))
    listed = {"filters": chosen, "sorting": chosen.sorting, "page": page}
    return render(request, template, listed | context)
