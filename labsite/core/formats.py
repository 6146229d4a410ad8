"""How numbers, dates and symbols are written, in pages and in protocols alike."""

import re
from datetime import date, datetime
from decimal import Decimal

from django.utils import timezone
from django.utils.formats import get_format
from django.utils.html import conditional_escape, escape
from django.utils.safestring import SafeString, mark_safe

from calculations.rounding import rounded

NO_VALUE = "—"
_SUBSCRIPT = re.compile(r"_\{([^{}]*)\}")
_SUPERSCRIPT = re.compile(r"\^\{([^{}]*)\}")
_BARE_SYMBOL = re.compile(r"\b(K[1-5]A?|Kij|LA(eq|I?max|E)?|LWAT?|Ln(,eq,0,w|,f)?)\b|(?<=Δ)L[wd]\b")
_DECIMAL_POINT = re.compile(r"(?<=\d)\.(?=\d)")


def _localised(digits: str) -> str:
    return digits.replace(".", get_format("DECIMAL_SEPARATOR")).replace("-", "−")


def fixed(value: float | None, places: int = 1, *, signed: bool = False) -> str:
    """52.25 → `52,3`."""
    if value is None:
        return NO_VALUE
    exact = rounded(value, places)
    return _localised(f"{'+' if signed and exact > 0 else ''}{exact:.{places}f}")


def as_entered(value: float | None, *, signed: bool = False) -> str:
    """Every digit that the value has, and no more: 45.0 → `45`, 45.25 → `45,25`."""
    if not isinstance(value, int | float):
        return NO_VALUE
    digits = f"{Decimal(repr(value + 0)).normalize():f}"
    return _localised(f"{'+' if signed and value > 0 else ''}{digits}")


def level(value: float | None) -> str:
    """To 0.1 like every level, unless it was given more finely: `94,0`, `93,85`."""
    return max(fixed(value), as_entered(value), key=len)


def day(value: date | str) -> str:
    if isinstance(value, str):
        value = date.fromisoformat(value)
    return f"{value:%d.%m.%Y}"


def moment(value: datetime) -> str:
    """In the zone that is active: the laboratory's, or on a measurement the site's."""
    return f"{timezone.localtime(value):%d.%m.%Y %H:%M}"


def time_span(start: datetime, end: datetime) -> str:
    """Of wall-clock times: `20.12.2026, 23:10–23:40`, with both dates across midnight."""
    if start.date() != end.date():
        return f"{start:%d.%m.%Y, %H:%M} – {end:%d.%m.%Y, %H:%M}"
    until = f"–{end:%H:%M}" if f"{end:%H:%M}" != f"{start:%H:%M}" else ""
    return f"{start:%d.%m.%Y, %H:%M}{until}"


def exact_span(start: datetime, end: datetime) -> str:
    """To the second: `20.12.2026, 23:10:05–23:10:35`."""
    if start.date() != end.date():
        return f"{start:%d.%m.%Y, %H:%M:%S} – {end:%d.%m.%Y, %H:%M:%S}"
    return f"{start:%d.%m.%Y, %H:%M:%S}" + (f"–{end:%H:%M:%S}" if end != start else "")


def symbols(text: object) -> SafeString:
    """`L_{Aeq}` and `10^{x}` as real subscripts and superscripts. Everything else stays text."""
    html = _SUBSCRIPT.sub(r"<sub>\1</sub>", escape(str(text)))
    return mark_safe(_SUPERSCRIPT.sub(r"<sup>\1</sup>", html))


def sentence(wording: object, **values: str) -> SafeString:
    """Our own wording, with `LAeq` and `K1` subscripted. The values put in stay plain text."""
    html = symbols(
        _BARE_SYMBOL.sub(lambda match: f"{match[0][0]}_{{{match[0][1:]}}}", str(wording))
    )
    return mark_safe(html % {name: conditional_escape(value) for name, value in values.items()})


def plain_symbols(text: object) -> str:
    """`L_{Aeq}` as `LAeq`, for where there is no markup."""
    return _SUBSCRIPT.sub(r"\1", str(text))


def formula(text: str) -> SafeString:
    return symbols(_DECIMAL_POINT.sub(get_format("DECIMAL_SEPARATOR"), text))


def printable(text: str) -> str:
    """Someone else's text, without what could steer a terminal or break a line."""
    return "".join(filter(str.isprintable, " ".join(text.split())))
