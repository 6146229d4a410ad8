"""From a room's use, in the engineer's words, to the limits of that kind of place."""

import re
from collections import defaultdict

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from labsite.measurements.models import Limit

_ENDING = re.compile(r"(?<=\w{3})(ами|ями|ого|его|[аяоеыи][яейхмв]|[аяоеыиуюь]|e?s|e)$")
_LONGEST_SUFFIX = 2  # офис, офисн(ый)


def _stems(text: str) -> set[str]:
    words = re.findall(r"\w+", text.casefold().replace("ё", "е"))
    return {_ENDING.sub("", word) for word in words if len(word) > 2 or word.isdigit()}


def _are_akin(one: str, other: str) -> bool:
    short, long = sorted((one, other), key=len)
    has_suffix = len(short) > 3 and len(long) - len(short) <= _LONGEST_SUFFIX
    return short == long or (has_suffix and long.startswith(short))


def _preferring_confirmed(limits: list[Limit]) -> list[Limit]:
    """The laboratory's confirmed limit outranks an example or a draft for the same period."""
    settled = {limit.period for limit in limits if limit.is_confirmed}
    return [limit for limit in limits if limit.is_confirmed or limit.period not in settled]


class Uses:
    def __init__(self) -> None:
        self._limits: dict[str, list[Limit]] = defaultdict(list)
        indoors = Limit.objects.filter(archived=False, setting=Limit.Setting.INDOORS)
        for limit in indoors.to_choose_from(timezone.localdate()).values():
            self._limits[limit.place.casefold()].append(limit)
        self._stems = {place: _stems(place) for place in self._limits}

    def places(self) -> list[str]:
        return [limits[0].place for limits in self._limits.values()]

    def limits_for(self, use: str) -> list[Limit]:
        wanted = _stems(use)
        fitting = [
            place
            for place, stems in self._stems.items()
            if wanted and all(any(_are_akin(word, each) for each in stems) for word in wanted)
        ]
        fitting = [place for place in fitting if self._stems[place] == wanted] or fitting
        fitting = [use.casefold()] if use.casefold() in self._limits else fitting
        if not fitting:
            text = _(
                "No limit is for “%(use)s”. Use words from a limit's name, or leave it empty. "
                "A manager can add a missing limit under “Limits and methods”."
            )
            raise ValidationError(text % {"use": use[:100]})
        if len(fitting) > 1:
            places = "; ".join(self._limits[place][0].place for place in fitting[:5])
            text = _("“%(use)s” fits several limits: %(places)s. Add a word to tell which.")
            raise ValidationError(text % {"use": use[:100], "places": places})
        limits = _preferring_confirmed(self._limits[fitting[0]])
        if len({limit.period for limit in limits}) < len(limits):
            text = _(
                "“%(place)s” has several limits for one period. "
                "Archive the spare one, or leave the use empty."
            )
            raise ValidationError(text % {"place": limits[0].place})
        return limits
