"""What a test of sound power measures."""

from django.utils.translation import pgettext_lazy

from labsite.methods.base.indicators import Indicator

INDICATORS = {
    "LWA": Indicator(
        "LWA", pgettext_lazy("indicator", "A-weighted sound power level"), is_a_weighted=True
    ),
    "octave": Indicator(
        "LW,octave", pgettext_lazy("indicator", "Sound power level in an octave band")
    ),
}
