"""What a noise measurement asks, beside its grids."""

from typing import Annotated

from django.utils.translation import gettext_lazy as _
from pydantic import AfterValidator, Field

from calculations.bands import Bands
from calculations.documents import Flag
from calculations.noise.documents import Character, Period
from calculations.noise.rules import Origin
from labsite.methods.base.setup import BANDS_QUESTION, Question, Setup

CHARACTERS = {
    "steady": _("steady"),
    "fluctuating": _("fluctuating"),
    "intermittent": _("intermittent"),
    "impulsive": _("impulsive"),
}


ORIGINS = {
    "industrial": _("industrial, or equipment"),
    "road": _("road traffic"),
    "air": _("aircraft"),
    "rail": _("railway"),
    "rail_exempt": _("railway: long diesel trains, or above 250 km/h"),
}


def _day_then_night(periods: list[Period]) -> list[Period]:
    return sorted(set(periods))


class NoiseSetup(Setup):
    character: Annotated[Character, Question(_("Character of the noise"), choices=CHARACTERS)] = (
        "steady"
    )
    origin: Annotated[Origin, Question(_("Origin of the noise"), choices=ORIGINS)] = "industrial"
    bands: Annotated[Bands, BANDS_QUESTION] = "octave"
    periods: Annotated[
        list[Period],
        Field(min_length=1),
        AfterValidator(_day_then_night),
        Question(
            _("Periods"), choices={"day": _("day, 07:00–23:00"), "night": _("night, 23:00–07:00")}
        ),
    ] = ["day"]
    tonal: Annotated[Flag, Question(_("The noise is tonal"))] = False
    known_source: Annotated[
        Flag,
        Question(
            _("A known source is rated"), _("Untick to rate the overall noise, with no background.")
        ),
    ] = True
    round_the_clock: Annotated[
        Flag,
        Question(
            _("The source runs alike day and night"),
            _("A point with no night readings is then rated for the night from its day readings."),
        ),
    ] = False
    own_equipment: Annotated[
        Flag,
        Question(
            _("The source is the building's own equipment"),
            _("Lifts, pumps, ventilation: the limits are lowered by 5 dB."),
        ),
    ] = False
    with_spectra: Annotated[Flag, Question(_("Spectra are measured too"))] = False
    from_events: Annotated[Flag, Question(_("LAeq is worked out from single events (LAE)"))] = False

    @property
    def is_steady(self) -> bool:
        return self.character == "steady"

    @property
    def has_spectra(self) -> bool:
        return self.is_steady or self.with_spectra

    @property
    def has_events(self) -> bool:
        return self.from_events and not self.is_steady

    @property
    def needs_durations(self) -> bool:
        return self.character == "fluctuating" or self.has_events
