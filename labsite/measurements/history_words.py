"""What is irregular about a time history's rows, in words."""

from django.utils.translation import gettext_lazy as _

from labsite.core.formats import exact_span
from labsite.measurements.models.time_history import Irregularity

_SENTENCES = {
    "gap": _("%(span)s: nothing was recorded."),
    "summer_time": _("%(span)s: the clocks went forward for summer time. Nothing is missing."),
    "winter_time": _(
        "%(span)s: the clocks went back as summer time ended. The repeated time is not used."
    ),
    "clock_back": _("%(span)s: the meter's clock went back. The repeated time is not used."),
    "overlap": _("%(span)s: the same rows were given twice, and count once."),
}


def irregularity_in_words(irregularity: Irregularity) -> str:
    span = exact_span(irregularity.start, irregularity.end)
    return str(_SENTENCES[irregularity.kind]) % {"span": span}
