"""The levels of a noise measurement, one by one."""

from collections.abc import Iterator

from django.utils.translation import gettext, pgettext_lazy

from calculations.bands import Bands
from calculations.noise.documents import BROADBAND, NOISE_BANDS
from calculations.noise.results import Quantity
from labsite.core.formats import fixed
from labsite.methods.base.indicators import Indicator, MeasuredValue
from labsite.methods.noise.sections import Section

INDICATORS = {
    "LA": Indicator("LA", pgettext_lazy("indicator", "Sound level"), is_a_weighted=True),
    "LAeq": Indicator(
        "LAeq", pgettext_lazy("indicator", "Equivalent sound level"), is_a_weighted=True
    ),
    "LAmax": Indicator(
        "LAmax", pgettext_lazy("indicator", "Maximum sound level"), is_a_weighted=True
    ),
    "LAImax": Indicator(
        "LAImax", pgettext_lazy("indicator", "Maximum impulse sound level"), is_a_weighted=True
    ),
    "octave": Indicator(
        "Lp,octave", pgettext_lazy("indicator", "Sound pressure level in an octave band")
    ),
    "third": Indicator(
        "Lp,third", pgettext_lazy("indicator", "Sound pressure level in a third-octave band")
    ),
}


def indicators_of(section: Section) -> Iterator[Indicator]:
    return (indicator for indicator, _band, _quantity in _quantities(section))


def values_of(section: Section) -> Iterator[MeasuredValue]:
    for indicator, band, quantity in _quantities(section):
        yield _value(indicator, quantity, section, band)


def _quantities(section: Section) -> Iterator[tuple[Indicator, str, Quantity]]:
    """Yield each quantity of a section, with what it is of and its band, if it has one."""
    result = section.result
    for name in BROADBAND:
        if name in result.quantities:
            indicator = INDICATORS["LA" if section.is_steady and name == "LAeq" else name]
            yield indicator, "", result.quantities[name]
    spectra: list[tuple[Bands, dict[str, Quantity]]] = [
        (section.document.bands, result.quantities),
        ("octave", result.octaves),
    ]
    for kind, quantities in spectra:
        for band in NOISE_BANDS[kind]:
            if band in quantities:
                yield INDICATORS[kind], band, quantities[band]


def _value(indicator: Indicator, quantity: Quantity, section: Section, band: str) -> MeasuredValue:
    level, which = _judged(quantity)
    remarks = [section.place_with_room, which]
    if quantity.K1 is None:
        remarks.append(gettext("total noise, with the background"))
    return MeasuredValue(indicator, fixed(level), band, "; ".join(remarks))


def _judged(quantity: Quantity) -> tuple[float, str]:
    """The level that is held against the limit (8.10), and its row in table A.1 or A.2."""
    if quantity.rating is None:  # one reading gives no uncertainty
        return quantity.corrected, gettext("corrected mean level")
    if quantity.highest_corrected is not None and quantity.highest_corrected > quantity.rating:
        return quantity.highest_corrected, gettext("highest level, corrected")
    return quantity.rating, gettext("rating level, with the uncertainty")
