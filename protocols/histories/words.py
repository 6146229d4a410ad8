"""How a protocol words a history's settings, periods and lengths of time."""

from datetime import date, timedelta

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from calculations.history.documents import EventFinder
from calculations.rounding import rounded
from labsite.core.formats import as_entered, day, fixed
from labsite.measurements.models.references import Period


def length_in_words(seconds: float) -> str:
    """Write `45 s`, `1 min 30 s` or `7 h 59 min 15 s`. Under a minute, fractions are kept."""
    if rounded(seconds, 1) < 60:
        return "\N{NO-BREAK SPACE}".join(
            [as_entered(rounded(seconds, 1 if seconds >= 1 else 3)), _("s")]
        )
    minutes, rest = divmod(int(rounded(seconds, 0)), 60)
    parts = zip((*divmod(minutes, 60), rest), (_("h"), _("min"), _("s")), strict=True)
    return " ".join(f"{fixed(count, 0)}\N{NO-BREAK SPACE}{unit}" for count, unit in parts if count)


def period_in_words(when: date, period: str) -> str:
    """Write `Day 17.03.2026`, or `Night 17–18.03.2026`."""
    name = capfirst(Period(period).label)
    if period == Period.DAY:
        return f"{name} {day(when)}"
    morning = when + timedelta(days=1)
    evening = f"{when:%d}" if when.month == morning.month else f"{when:%d.%m}"
    return f"{name} {evening}–{day(morning)}"


def finder_in_words(finder: EventFinder) -> str:
    return _(
        "Events were found where the level stayed at or above %(threshold)s dBA for at least "
        "%(shortest)s s, with pauses of up to %(gap)s s."
    ) % {name: as_entered(value) for name, value in finder}
