"""A grid's cell: from what was typed or pasted to a value, and back."""

import re
from datetime import datetime, time
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from calculations.noise.documents import MOST_EVENTS
from labsite.audit.models import Record
from labsite.core.fields import validate_moment
from labsite.core.formats import as_entered, level
from labsite.core.forms import read_number, read_numbers
from labsite.core.ranges import within
from labsite.entry.start_times import Calendar
from labsite.methods.base.sheets import Column, Kind

# A phone's numeric keypad has no colon, so 23.15, 23,15 and 2315 are times too.
_CLOCK = re.compile(r"([01]?\d|2[0-3])[:.,-]?([0-5]\d)(?:[:.,-]([0-5]\d))?", re.ASCII)
_STOPWATCH = re.compile(r"(?:(\d{1,3}):)?(\d{1,3}):([0-5]\d)", re.ASCII)
_DATE_FORMATS = ("%d.%m.%Y", "%d.%m.%y", "%Y-%m-%d")
_NO_VALUE = ("", "-", "—", "–")
_YES, _NO = ("1", "true", "yes", "да", "истина"), ("", "0", "false", "no", "нет", "ложь")


def read_cell(
    column: Column, typed: str, record: Record, calendar: Calendar, beside: datetime | None = None
) -> Any:
    """The value for this row's record. A figure must lie within its physical range."""
    value = _parse_cell(column.kind, typed, calendar, beside)
    allowed = record.ranges_by_field().get(column.key.partition(".")[0])
    if allowed and value is not None:
        for figure in value if isinstance(value, list) else [value]:
            within(allowed, figure)
    return value


def stands_for(kind: Kind, text: str, value: Any, calendar: Calendar) -> bool:
    """Whether someone who had this text before them was looking at this value."""
    if kind == Kind.START and (clock := _clock(text.strip())) is not None:
        return value is not None and calendar.may_mean(clock, value)
    return bool(_parse_cell(kind, text, calendar, None) == value)


def _parse_cell(kind: Kind, typed: str, calendar: Calendar, beside: datetime | None) -> Any:
    text = typed.strip()
    if kind == Kind.FLAG:
        if text.casefold() not in _YES + _NO:
            raise ValidationError(_("This column is a tick box; check the pasted columns."))
        return text.casefold() in _YES
    if kind == Kind.EVENTS:
        if len(events := read_numbers(text)) > MOST_EVENTS:
            raise ValidationError(_("Choose at most %(count)s.") % {"count": MOST_EVENTS})
        return events
    if text in _NO_VALUE:
        return None
    if kind == Kind.START:
        return _read_start(text, calendar, beside)
    return _read_figure(kind, text)


def _read_figure(kind: Kind, text: str) -> float:
    if kind == Kind.DURATION and (match := _STOPWATCH.fullmatch(text)):
        hours, minutes, seconds = (int(part or 0) for part in match.groups())
        return float(hours * 3600 + minutes * 60 + seconds)
    value = read_number(text)
    if kind == Kind.ORDINAL and value % 1:
        raise ValidationError(_("Enter a whole number."))
    return value


def cell_text(kind: Kind, value: Any, calendar: Calendar) -> str:
    if kind == Kind.FLAG:
        return "1" if value else ""
    if value is None:
        return ""
    if kind == Kind.EVENTS:
        return "; ".join(map(level, value))
    if kind == Kind.START:
        local = value.astimezone(calendar.measurement.project.zone)
        clock = f"{local:%H:%M:%S}" if local.second else f"{local:%H:%M}"
        return f"{local:%d.%m.%Y} {clock}" if calendar.needs_date(local) else clock
    return level(value) if kind == Kind.LEVEL else as_entered(value)


def _clock(text: str) -> time | None:
    match = _CLOCK.fullmatch(text)
    return time(int(match[1]), int(match[2]), int(match[3] or 0)) if match else None


def _read_start(text: str, calendar: Calendar, beside: datetime | None) -> datetime:
    *date_text, clock_text = text.replace("T", " ").split() or [""]
    if (clock := _clock(clock_text)) is not None:
        if not date_text:
            return calendar.moment(clock, beside)
        zone = calendar.measurement.project.zone
        for date_format in _DATE_FORMATS:
            try:
                day = datetime.strptime(" ".join(date_text), date_format).replace(tzinfo=zone)
            except ValueError:
                continue
            validate_moment(day)
            return datetime.combine(day, clock, zone)
    raise ValidationError(_("Enter a time such as 23:15, or 21.12.2026 00:15 with the date."))
