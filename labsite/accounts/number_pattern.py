"""How a protocol's number is written: `{n}/{year}` gives `17/2026`, `Ш-{yy}-{nnn}` `Ш-26-017`."""

import re

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

DEFAULT_PATTERN = "{n}/{year}"
_SEQUENCE = re.compile(r"\{(n{1,6})\}")


def protocol_number(pattern: str, year: int, sequence: int) -> str:
    dated = pattern.replace("{year}", str(year)).replace("{yy}", f"{year % 100:02}")
    return _SEQUENCE.sub(lambda match: str(sequence).zfill(len(match[1])), dated)


def validate_number_pattern(pattern: str) -> None:
    """Numbers start again each year, so a pattern without the year would repeat them."""
    has_year = "{year}" in pattern or "{yy}" in pattern
    leftover_braces = set("{}") & set(protocol_number(pattern, 2000, 1))
    if not has_year or not _SEQUENCE.search(pattern) or leftover_braces:
        raise ValidationError(
            _("Use {n} or {nnn} for the number and {year} or {yy} for the year; both are needed.")
        )
