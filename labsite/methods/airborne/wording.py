from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from labsite.methods.airborne.setup import POSITION_NUMBERS, role_at
from labsite.methods.insulation.wording import INSULATION_WORDING
from labsite.methods.wording.physics import wording_for_grids

_SIDES = {"source": _("source side"), "receiving": _("receiving room")}
_AT_POSITION = {
    "source": _("Loudspeaker %(position)s, source side"),
    "receiving": _("Loudspeaker %(position)s, receiving room"),
}

WORDING = {
    **INSULATION_WORDING,
    **wording_for_grids(
        {**_AT_POSITION, "background": _("Background noise"), "levels": _("Insulation, dB")}
    ),
    **{
        f"role.{role_at(side, number)}": format_lazy("{} {}, {}", _("loudspeaker"), number, words)
        for side, words in _SIDES.items()
        for number in POSITION_NUMBERS
    },
    **{
        f"too_few_microphone_positions.{side}": format_lazy(
            "{}: {}", words, _("microphone positions: %(count)s, where %(needed)s are needed.")
        )
        for side, words in _AT_POSITION.items()
    },
    **{
        f"{code}.{side}": format_lazy("{}. {}", words, INSULATION_WORDING[code])
        for code in ("above_range", "below_range")
        for side, words in _AT_POSITION.items()
    },
    "role.levels": _("insulation"),
    "fact_missing.area": _("Enter the area of the construction."),
    "judged_missing": _("This test gives only R, so the requirement must be on that."),
    "limited_by_background": _(
        "The background is too close, so the insulation is a lower bound at %(quantities)s."
    ),
    "too_few_source_positions": _("Loudspeaker positions: %(count)s, where two are needed."),
    "position_left_out": _(
        "Readings were taken with the loudspeaker in position %(position)s, but are not in the "
        "result."
    ),
    "uneven_source_spectrum": _(
        "Loudspeaker %(position)s: the level in the source room steps by over %(step)s dB from "
        "the band below at %(quantities)s."
    ),
    "volume_out_of_range": _(
        "A room of %(volume)s m³ is outside the 10 to 250 m³ for which the method holds."
    ),
    "small_room": _(
        "A room of %(volume)s m³ is under 25 m³. Bands below 100 Hz would need readings in its "
        "corners, and are not rated. The typical uncertainty does not cover so small a receiving "
        "room."
    ),
    "rooms_swapped": _(
        "Loudspeaker %(position)s: the receiving room is %(by)s dB louder than the source side. "
        "The two may have been entered in each other's place."
    ),
    "insulation_implausible.difference": _(
        "Loudspeaker %(position)s: the two sides differ by about %(level)s dB, outside the usual "
        "10 to 100 dB. A grid may hold another's readings, or a door may have been open."
    ),
    "insulation_implausible.levels": _(
        "An insulation of about %(level)s dB is outside the usual 10 to 100 dB. The decimal mark "
        "may have slipped, or these may be levels of another kind."
    ),
    "insulation_implausible.falling": _(
        "The insulation is %(by)s dB lower at high frequencies than at low ones. The bands may be "
        "in reverse order, or these may be levels in a room."
    ),
    "positions_disagree": _(
        "The level difference changes by over 15 dB from one loudspeaker position to another at "
        "%(quantities)s. Readings may be in the wrong grid."
    ),
    "area_implausible.large": _(
        "An area of %(area)s m² is too large for a room of %(volume)s m³. The decimal mark may "
        "have slipped in either figure."
    ),
    "area_implausible.small": _(
        "An area of %(area)s m² is unusually small. The decimal mark may have slipped."
    ),
    "area_implausible.room": _(
        "The area is given as %(area)s m², but the rooms' sizes allow at most %(most)s m²."
    ),
    "case.fitted_third": _(
        "The curve is raised in steps of 1 dB for as long as the deviations below it sum to no "
        "more than 32.0 dB (Σ); one step higher they would not (Σ₊₁). The rating is the curve at "
        "500 Hz."
    ),
    "case.fitted_octave": _(
        "The curve is raised in steps of 1 dB for as long as the deviations below it sum to no "
        "more than 10.0 dB (Σ); one step higher they would not (Σ₊₁). The rating is the curve at "
        "500 Hz."
    ),
    "case.fitted_in_tenths": _("The same fit, with the curve raised in steps of 0.1 dB."),
    "case.pink_spectrum": _("Li is spectrum 1, of pink noise. XA is rounded to a whole decibel."),
    "case.traffic_spectrum": _("Li is spectrum 2, of traffic. XA is rounded to a whole decibel."),
    "case.traffic_rating": _("Li is spectrum 2, of traffic. In whole dBA, this is Rw + Ctr."),
    "case.limited": _(
        "At 6 dB or less, 1.3 dB is subtracted, and the insulation is a lower bound."
    ),
}
