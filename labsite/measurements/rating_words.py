"""How a time history is rated, in words, for its page and for the protocol."""

from django.utils.translation import gettext_lazy as _

_RATES = {
    "periods": _("All the noise is rated: each whole day and night gives one reading."),
    "events": _(
        "Only the events are rated: their energy is spread over the day or night in which they"
        " fall."
    ),
    "source": _(
        "The stretches marked as the source are cut into readings, and corrected for those marked"
        " as the background."
    ),
}
_USES = {
    "whole": _("rated as a whole period"),
    "joined": _("rated together with another day's part, as one whole period"),
    "sample": _("not a whole period: rated as a sample"),
    "marked": _("rated by its marks"),
    "beside_whole": _("not rated: a shorter stretch beside a whole period"),
    "too_few_events": _("not rated: too few events"),
    "too_few_rows": _("not rated: too short"),
    "unmarked": _("not rated: the source is not marked"),
}


def what_is_rated(rate: str) -> str:
    return str(_RATES[rate])


def use_in_words(use: str) -> str:
    return str(_USES[use])
