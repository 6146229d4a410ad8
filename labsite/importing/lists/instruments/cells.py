"""What one cell of the list says."""

import re
from collections.abc import Iterable
from datetime import date

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from labsite.core.forms import read_number
from labsite.instruments.models import Instrument
from labsite.meterfiles.cells.moments import readings_of_date, split_moment
from labsite.meterfiles.context import DateOrder

Kind = Instrument.Kind
_KINDS = {
    Kind.OTHER: r"вибро?калибратор|калибратор вибр|vibration calibrator|проч|друг|\bother",
    Kind.METER: r"шумомер|анализатор (шума|спектра|звука)|(level|noise) meter|^meter$|analy[sz]er",
    Kind.CALIBRATOR: r"калибратор|пистонфон|calibrator|pistonphone",
    Kind.MICROPHONE: r"микрофон|microphone",
    Kind.TAPPING_MACHINE: r"ударн\w+ машин|машина ударн|tapping",
    Kind.LOUDSPEAKER: r"громкоговорител|источник звука|додекаэдр|speaker|sound source",
    Kind.WEATHER_METER: (
        r"метео|(гигро|анемо|баро|термо)метр|weather|(hygro|anemo|baro|thermo)meter"
    ),
    Kind.STOPWATCH: r"секундомер|stop ?watch",
    Kind.RANGE_FINDER: r"дальномер|range ?finder|distance meter",
}


def kind_named_in(text: str) -> Instrument.Kind | None:
    """The first that it names: "калибратор для шумомера" is a calibrator."""
    words = text.casefold()
    found = {kind: hit.start() for kind, each in _KINDS.items() if (hit := re.search(each, words))}
    return min(found, key=found.__getitem__, default=None)


def accuracy_class(text: str) -> int:
    found = re.fullmatch(r"\D*?\b([12]|ii?)(?:[.,]0+)?\b\D*", text.casefold())
    if not found:
        raise ValidationError(_("Write 1 or 2."))
    return int(found[1]) if found[1].isdecimal() else len(found[1])


def decibels(text: str) -> float:
    return read_number(re.sub(r"^(±|\+/?-)|(дб|db)[аa]?$", "", text.casefold()))


def identifier(text: str) -> str:
    if re.fullmatch(r"\d[.,]\d+E\+\d+", text, re.IGNORECASE):
        raise ValidationError(_("The spreadsheet has rounded this number. Store it as text."))
    return text.removeprefix("№").strip()


def _readings(text: str) -> dict[DateOrder, date]:
    bare = re.sub(r"^(до|по|от|с|until) |(?<=\d)(st|nd|rd|th)\b|[«»\"]| года$", "", text.casefold())
    try:
        return readings_of_date(split_moment(bare).date_text)
    except ValueError:
        return {}


class Dates:
    """A table keeps to one order of day and month, so 25/03/2026 settles 01/02/2026."""

    def __init__(self, texts: Iterable[str]) -> None:
        readings = map(_readings, texts)
        self._orders = {order for each in readings if len(each) == 1 for order in each}

    def read(self, text: str) -> date:
        readings = _readings(text)
        if not readings:
            problem = _("“%(text)s” is not a date. Write it as 31.12.2026.")
        elif len(set(readings.values())) == 1:
            return next(iter(readings.values()))
        elif len(self._orders) == 1:
            return readings[next(iter(self._orders))]
        else:
            problem = _("In “%(text)s” the day or the month may be first. Write it as 31.12.2026.")
        raise ValidationError(problem % {"text": text[:40]})
