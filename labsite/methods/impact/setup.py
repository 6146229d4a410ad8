"""What each kind of impact sound work asks, beside its grids."""

from typing import Annotated, Literal, Self

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from pydantic import Field, model_validator

from calculations.bands import LOW_BANDS, RATED_BANDS, Bands
from calculations.documents import Flag, Positive, Volume, problem_at
from calculations.impact.curves import Floor
from calculations.impact.documents import (
    DecisionRule,
    ImpactRating,
    Quantity,
    RatedImprovement,
    RatedLevel,
    Setting,
    Situation,
    StandardUncertainty,
)
from calculations.physics import ranges
from labsite.methods.base.setup import BANDS_QUESTION, Question, Setup, Text

FLOORS = {
    "heavy": _("heavy"),
    "light1": _("light, type 1"),
    "light2": _("light, type 2"),
    "light3": _("light, type 3"),
}
_Mass = Annotated[Positive, Field(ge=1, le=5000), ranges.SURFACE_MASS]
_OwnUncertainty = Annotated[StandardUncertainty | None, Question(_("Own u, dB"))]


class Described(Setup):
    construction: Annotated[
        Text, Question(_("The construction"), _("Its layers, their thickness and mass, its area."))
    ] = ""


class Assessed(Described):
    bands: Annotated[Bands, BANDS_QUESTION] = "third"
    low_bands: Annotated[Flag, Question(_("With the low bands, for the extended CI"))] = False
    situation: Annotated[
        Literal["usual", Situation],
        Question(
            _("Standard uncertainty u"),
            choices={
                "usual": _("usual: 1.0 dB in the field, 1.5 in a laboratory"),
                "between_laboratories": _("between laboratories, 1.5 dB"),
                "field": _("in the field, 1.0 dB"),
                "repeated": _("repeats by one team, 0.5 dB"),
            },
        ),
    ] = "usual"
    standard_uncertainty: _OwnUncertainty = None
    maximum: Annotated[ImpactRating | None, Question(_("Highest rating allowed, dB"))] = None
    with_CI: Annotated[Flag, Question(_("The requirement is on the rating plus CI"))] = False
    rule: Annotated[
        DecisionRule,
        Question(
            _("Decision rule"),
            choices={"plain": _("the plain rating"), "guarded": _("the rating plus 1.65 u")},
        ),
    ] = "plain"
    requirement_source: Annotated[Text, Question(_("The document that sets the requirement"))] = ""

    @property
    def centres(self) -> tuple[str, ...]:
        return (LOW_BANDS[self.bands] if self.low_bands else ()) + RATED_BANDS[self.bands]

    def _thirds_only(self, in_laboratory: bool) -> Self:
        if in_laboratory and self.bands == "octave":
            raise problem_at("bands", message=gettext("Laboratory results need third-octaves."))
        return self


class MeasurementSetup(Assessed):
    setting: Annotated[
        Setting,
        Question(
            _("Where"), choices={"field": _("in a building"), "laboratory": _("in a laboratory")}
        ),
    ] = "field"
    volume: Annotated[Volume | None, Question(_("Receiving room, m³"))] = None
    source_room: Annotated[Text, Question(_("The room with the tapping machine"))] = ""
    receiving_room: Annotated[Text, Question(_("The receiving room"))] = ""
    judged: Annotated[
        RatedLevel,
        Question(
            _("The requirement is on"),
            choices={
                "normalized": _("the normalized level"),
                "standardized": _("the standardized level"),
            },
        ),
    ] = "normalized"

    @model_validator(mode="after")
    def _bands_suit_the_setting(self) -> Self:
        return self._thirds_only(self.setting == "laboratory")


class FromSpectra(Described):
    measured_here: Annotated[
        Flag,
        Question(
            _("This laboratory measured these levels"), _("Its instruments are then checked.")
        ),
    ] = True
    data_source: Annotated[Text, Question(_("Where the levels come from"))] = ""


class RatingSetup(Assessed, FromSpectra):
    quantity: Annotated[
        Quantity,
        Question(
            _("The levels are"),
            choices={
                "L'n": _("normalized, in a building (L′n)"),
                "L'nT": _("standardized, in a building (L′nT)"),
                "Ln": _("normalized, in a laboratory (Ln)"),
            },
        ),
    ] = "L'n"

    @model_validator(mode="after")
    def _bands_suit_the_quantity(self) -> Self:
        return self._thirds_only(self.quantity == "Ln")


class CoveringSetup(FromSpectra):
    floor: Annotated[Floor, Question(_("Reference floor"), choices=FLOORS)] = "heavy"
    given: Annotated[
        Literal["levels", "reduction"],
        Question(
            _("What is known"),
            choices={
                "levels": _("Ln without and with the covering"),
                "reduction": _("the reduction ΔL"),
            },
        ),
    ] = "levels"
    standard_uncertainty: _OwnUncertainty = None


class BareFloorSetup(FromSpectra):
    mass: Annotated[_Mass | None, Question(_("Mass, kg/m²"))] = None
    delta_Lw: Annotated[RatedImprovement | None, Question(_("ΔLw of a covering, dB"))] = None
