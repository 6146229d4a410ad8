"""Time zones to choose from: Russia's by city, then every other by its IANA name."""

from functools import cache
from typing import Any
from zoneinfo import available_timezones

from django.utils.translation import gettext_lazy as _

DEFAULT_ZONE = "Europe/Moscow"

_RUSSIAN_ZONES = {
    "Europe/Kaliningrad": _("Kaliningrad (UTC+2)"),
    "Europe/Moscow": _("Moscow (UTC+3)"),
    "Europe/Samara": _("Samara (UTC+4)"),
    "Asia/Yekaterinburg": _("Yekaterinburg (UTC+5)"),
    "Asia/Omsk": _("Omsk (UTC+6)"),
    "Asia/Krasnoyarsk": _("Krasnoyarsk, Novosibirsk (UTC+7)"),
    "Asia/Irkutsk": _("Irkutsk (UTC+8)"),
    "Asia/Yakutsk": _("Yakutsk (UTC+9)"),
    "Asia/Vladivostok": _("Vladivostok (UTC+10)"),
    "Asia/Magadan": _("Magadan (UTC+11)"),
    "Asia/Kamchatka": _("Kamchatka (UTC+12)"),
}


@cache
def zone_choices() -> list[tuple[str, Any]]:
    others = sorted(available_timezones() - _RUSSIAN_ZONES.keys() - {"localtime", "Factory"})
    return [*_RUSSIAN_ZONES.items(), *((name, name) for name in others)]
