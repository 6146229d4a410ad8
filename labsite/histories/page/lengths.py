"""How the page writes a length of time."""

from django.utils.translation import gettext as _

from calculations.rounding import rounded
from labsite.core.formats import as_entered


def length_in_words(seconds: float) -> str:
    """Write 3690 as `1 h 1 min 30 s`, without the units that are 0."""
    minutes, rest = divmod(rounded(seconds), 60)
    hours, minutes = divmod(minutes, 60)
    parts = [(hours, _("h")), (minutes, _("min")), (rounded(rest), _("s"))]
    shown = [part for part in parts if part[0]] or parts[-1:]
    return " ".join(f"{as_entered(count)}\N{NO-BREAK SPACE}{unit}" for count, unit in shown)
