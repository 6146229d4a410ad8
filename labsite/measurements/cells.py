"""A grid's cell: from what was typed or pasted to a value, and back."""

import re
from datetime import datetime, time, timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from calculations.levels import HIGHEST_LEVEL, LOWEST_LEVEL
from calculations.noise.document import MOST_EVENTS
from labsite.core.formats import as_entered, level
from labsite.core.forms import read_number, read_numbers
from labsite.measurements.models import Measurement
from labsite.measurements.models.measurement import validate_moment
from labsite.measurements.models.reading import LONGEST_READING, SHORTEST_READING
from labsite.measurements.sheets import Kind

RANGES = {
    Kind.LEVEL: (LOWEST_LEVEL, HIGHEST_LEVEL),
    Kind.POSITIVE: (0.01, 1000),
    Kind.ORDINAL: (1, 999),
    Kind.NUMBER: (0, 1000),
    Kind.SIGNED: (-1000, 1000),
    Kind.DURATION: (SHORTEST_READING, LONGEST_READING),
}
# A phone's numeric keypad has no colon, so 23.15, 23,15 and 2315 are times too.
_CLOCK = re.compile(r"([01]?\d|2[0-3])[:.,-]?([0-5]\d)(?:[:.,-]([0-5]\d))?", re.ASCII)
_STOPWATCH = re.compile(r"(?:(\d{1,3}):)?(\d{1,3}):([0-5]\d)", re.ASCII)
_DATE_FORMATS = ("%d.%m.%Y", "%d.%m.%y", "%Y-%m-%d")
_USUAL_LENGTH = timedelta(hours=20)
_NO_VALUE = ("", "-", "—", "–")
_YES, _NO = ("1", "true", "yes", "да", "истина"), ("", "0", "false", "no", "нет", "ложь")


def read_cell(kind: Kind, typed: str, measurement: Measurement) -> Any:
    text = typed.strip()
    if kind == Kind.FLAG:
        if text.casefold() not in _YES + _NO:
            raise ValidationError(_("This column is a tick box; check the pasted columns."))
        return text.casefold() in _YES
    if kind == Kind.EVENTS:
        if len(events := read_numbers(text)) > MOST_EVENTS:
            raise ValidationError(_("Choose at most %(count)s.") % {"count": MOST_EVENTS})
        return [within_range(Kind.LEVEL, each) for each in events]
    if text in _NO_VALUE:
        return None
    if kind == Kind.START:
        return _read_start(text, measurement)
    if kind == Kind.DURATION and (match := _STOPWATCH.fullmatch(text)):
        hours, minutes, seconds = (int(part or 0) for part in match.groups())
        return within_range(kind, float(hours * 3600 + minutes * 60 + seconds))
    return within_range(kind, read_number(text))


def within_range(kind: Kind, value: float) -> float:
    low, high = RANGES[kind]
    if not low <= value <= high:
        bounds = {"low": as_entered(low), "high": as_entered(high)}
        raise ValidationError(_("Enter a number from %(low)s to %(high)s.") % bounds)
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
