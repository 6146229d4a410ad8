"""The series of requests' numbers. Its counter is the highest number that it has given."""

from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Max, Q
from django.utils.translation import gettext as _

from labsite.accounts.models import Laboratory
from labsite.accounts.number_pattern import (
    DEFAULT_PATTERN,
    count_in,
    has_year,
    number_key,
    protocol_number,
    tidy_number,
)
from labsite.measurements.models import ClientRequest


def _pattern() -> str:
    return Laboratory.objects.get().request_pattern or DEFAULT_PATTERN


def next_number(request: ClientRequest, received_on: date) -> dict[str, Any]:
    """Return the fields of the next number. It is a forecast, unless the caller has the turn."""
    pattern, others = _pattern(), ClientRequest.objects.exclude(pk=request.pk)
    counted = others.filter(year=received_on.year) if has_year(pattern) else others
    sequence = (counted.aggregate(last=Max("sequence"))["last"] or 0) + 1
    # One that was typed under an earlier pattern may have the text and no place in the count.
    while others.filter(number=(text := protocol_number(pattern, received_on, sequence))).exists():
        sequence += 1
    return {"number": text, "year": received_on.year, "sequence": sequence}


def number_from(request: ClientRequest, typed: str, received_on: date) -> dict[str, Any]:
    """Return the fields of a typed number, or of the next one if none was typed.

    The count goes on from a number that fits the pattern, or that is only digits.
    """
    if not (text := tidy_number(typed)):
        return next_number(request, received_on)
    count = count_in(_pattern(), text) or count_in("{n}", text)
    alike = Q(number=text) | Q(sequence=count.sequence) if count else Q(number=text)
    others = ClientRequest.objects.filter(alike).exclude(pk=request.pk)
    if number_key(text) in map(number_key, others.values_list("number", flat=True)):
        raise ValidationError({"number": _("Another request has this number.")})
    if count is None:
        return {"number": text, "year": None, "sequence": None}
    return {"number": text, "year": count.year or received_on.year, "sequence": count.sequence}
