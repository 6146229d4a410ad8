"""How a protocol's number is written: `{n}/{year}` gives `17/2026`, `Ш-{yy}-{nnn}` `Ш-26-017`."""

import re
from datetime import date
from itertools import permutations

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

DEFAULT_PATTERN = "{n}/{year}"
_OF_THE_DATE = {"year": "%Y", "yy": "%y", "month": "%m", "mm": "%m", "day": "%d", "dd": "%d"}
_PLACEHOLDER = re.compile(rf"\{{(n{{1,6}}|request|{'|'.join(_OF_THE_DATE)})\}}")
_ONES = date(2011, 11, 11)  # its parts can each be taken for another, or for a count


def protocol_number(pattern: str, day: date, sequence: int, request: str = "") -> str:
    def filled(placeholder: re.Match[str]) -> str:
        name = placeholder[1]
        if name in _OF_THE_DATE:
            return day.strftime(_OF_THE_DATE[name])
        return request if name == "request" else str(sequence).zfill(len(name))

    return _PLACEHOLDER.sub(filled, pattern)


def has_year(pattern: str) -> bool:
    return "{year}" in pattern or "{yy}" in pattern


def has_request(pattern: str) -> bool:
    return "{request}" in pattern


def validate_number_pattern(pattern: str) -> None:
    if unknown := re.search(r"\{[^{}]*\}|[{}]", _PLACEHOLDER.sub("", pattern)):
        refusal = _(
            "A pattern cannot hold %(unknown)s. Use {n} or {nnn}, {year} or {yy}, {month}, {day} "
            "and {request}."
        )
        raise ValidationError(refusal % {"unknown": unknown[0]})
    if not any(name.startswith("n") for name in _PLACEHOLDER.findall(pattern)):
        raise ValidationError(_("Put {n} or {nnn} where the running number goes."))


def overlap(*patterns: str) -> bool:
    """Tell whether two patterns could give the same number, by trying a few of each one's.

    A request's number may be any text, so it is taken to differ from all else.
    """
    return any(
        re.fullmatch(_shape_of(other), protocol_number(one, _ONES, int("1" * digits), "{request}"))
        for one, other in permutations(patterns, 2)
        for digits in range(1, 7)
    )


def _shape_of(pattern: str) -> str:
    """Return a regular expression for the numbers that the pattern gives."""

    def shape(name: str) -> str:
        if name in _OF_THE_DATE:
            return r"20\d\d" if name == "year" else r"\d\d"
        if name == "request":
            return re.escape("{request}")
        return rf"(?:[1-9]\d*)?\d{{{len(name)}}}"

    pieces = enumerate(_PLACEHOLDER.split(pattern))  # text and names take turns
    return "".join(shape(piece) if index % 2 else re.escape(piece) for index, piece in pieces)
