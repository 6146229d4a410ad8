"""A grid's cell: from what was typed or pasted to a value, and back."""

import re
from datetime import datetime, time, timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from calculations.noise.documents import MOST_EVENTS
from labsite.audit.models import Record
from labsite.core.fields import validate_moment
from labsite.core.formats import as_entered, level
from labsite.core.forms import read_number, read_numbers
from labsite.core.ranges import within
from labsite.measurements.models import Measurement
from labsite.methods.base.sheets import Column, Kind

# A phone's numeric keypad has no colon, so 23.15, 23,15 and 2315 are times too.
_CLOCK = re.compile(r"([01]?\d|2[0-3])[:.,-]?([0-5]\d)(?:[:.,-]([0-5]\d))?", re.ASCII)
_STOPWATCH = re.compile(r"(?:(\d{1,3}):)?(\d{1,3}):([0-5]\d)", re.ASCII)
_DATE_FORMATS = ("%d.%m.%Y", "%d.%m.%y", "%Y-%m-%d")
_USUAL_LENGTH = timedelta(hours=20)
_NO_VALUE = ("", "-", "—", "–")
_YES, _NO = ("1", "true", "yes", "да", "истина"), ("", "0", "false", "no", "нет", "ложь")


def read_cell(column: Column, typed: str, record: Record, measurement: Measurement) -> Any:
    """The value for this row's record. A figure must lie within its physical range."""
    value = parse_cell(column.kind, typed, measurement)
    allowed = record.ranges_by_field().get(column.key.partition(".")[0])
    if allowed and value is not None:
        for figure in value if isinstance(value, list) else [value]:
            within(allowed, figure)
    return value


def parse_cell(kind: Kind, typed: str, measurement: Measurement) -> Any:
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
        return _read_start(text, measurement)
    return _read_figure(kind, text)


def _read_figure(kind: Kind, text: str) -> float:
    if kind == Kind.DURATION and (match := _STOPWATCH.fullmatch(text)):
        hours, minutes, seconds = (int(part or 0) for part in match.groups())
        return float(hours * 3600 + minutes * 60 + seconds)
    value = read_number(text)
    if kind == Kind.ORDINAL and value % 1:
        raise ValidationError(_("Enter a whole number."))
    return value


def cell_text(kind: Kind, value: Any, measurement: Measurement) -> str:
    if kind == Kind.FLAG:
        return "1" if value else ""
    if value is None:
        return ""
    if kind == Kind.EVENTS:
        return "; ".join(map(level, value))
    if kind == Kind.START:
        local = value.astimezone(measurement.project.zone)
        clock = f"{local:%H:%M:%S}" if local.second else f"{local:%H:%M}"
        needs_date = _nearest_moment(local.time(), measurement) != local
        return f"{local:%d.%m.%Y} {clock}" if needs_date else clock
    return level(value) if kind == Kind.LEVEL else as_entered(value)


def _read_start(text: str, measurement: Measurement) -> datetime:
    *date_text, clock_text = text.replace("T", " ").split() or [""]
    if match := _CLOCK.fullmatch(clock_text):
        clock = time(int(match[1]), int(match[2]), int(match[3] or 0))
        if not date_text:
            return _nearest_moment(clock, measurement)
        zone = measurement.project.zone
        for date_format in _DATE_FORMATS:
            try:
                day = datetime.strptime(" ".join(date_text), date_format).replace(tzinfo=zone)
            except ValueError:
                continue
            validate_moment(day)
            return datetime.combine(day, clock, zone)
    raise ValidationError(_("Enter a time such as 23:15, or 21.12.2026 00:15 with the date."))


def _nearest_moment(clock: time, measurement: Measurement) -> datetime:
    """A bare time is on the first day or the next, whichever is nearer to the measurement."""
    start = measurement.started_at.astimezone(measurement.project.zone)
    end = measurement.ended_at or start + _USUAL_LENGTH
    first_day = datetime.combine(start, clock, start.tzinfo)
    return min(
        (first_day, first_day + timedelta(days=1)),
        key=lambda moment: max(start - moment, moment - end, timedelta(0)),
    )
