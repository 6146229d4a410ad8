from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from calculations.bands import RATED_BANDS, Bands
from calculations.documents import (
    MOST_READINGS,
    Band,
    Flag,
    Level,
    Model,
    ReverberationTimes,
    Spectra,
    Spectrum,
    Volume,
    problem_at,
    require_bands,
)
from calculations.equipment import Instrumented
from calculations.impact.curves import Floor
from calculations.insulation.assessment import DecisionRule, StandardUncertainty, Uncertain
from calculations.meter_range import MeterRange
from calculations.physics import ranges
from calculations.sizes import AtMost

Quantity = Literal["Ln", "L'n", "L'nT"]
Setting = Literal["field", "laboratory"]
RatedLevel = Literal["normalized", "standardized"]
ImpactRating = Annotated[Level, ranges.IMPACT_RATING]
RatedImprovement = Annotated[Level, ranges.RATED_IMPROVEMENT]
Improvements = dict[Band, Annotated[Level, ranges.IMPROVEMENT]]
_Position = Annotated[int, ranges.POSITION_NUMBER]
_Count = Annotated[int, Field(ge=1), ranges.POSITION_NUMBER]


class Requirement(Model):
    maximum: ImpactRating
    with_CI: Flag = False
    rule: DecisionRule = Field("plain", description="`guarded` adds 1.65 u to the rating")


class Assessed(Uncertain):
    requirement: Requirement | None = None


class RatingDocument(Assessed):
    method: Literal["impact_rating"] = "impact_rating"
    bands: Bands
    levels: Spectrum
    quantity: Quantity | None = Field(None, description="By default Ln in thirds, L'n in octaves")

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.quantity == "Ln" and self.bands == "octave":
            raise problem_at("bands", message="Laboratory levels are rated in thirds only")
        require_bands(self.levels, self.bands, RATED_BANDS[self.bands], "levels")
        return self

    @property
    def rated_quantity(self) -> Quantity:
        return self.quantity or ("Ln" if self.bands == "third" else "L'n")


class Place(Model):
    """Where a reading stands in its grid, and where it was taken."""

    row: int
    tapping: _Position | None = None
    microphone: _Position | None = None


class MeasurementDocument(Assessed):
    method: Literal["impact_measurement"] = "impact_measurement"
    bands: Bands
    setting: Setting
    volume: Volume
    readings: Spectra = Field(min_length=1, max_length=MOST_READINGS)
    background: Spectra = Field([], max_length=MOST_READINGS)
    reverberation: ReverberationTimes
    tapping_positions: _Count | None = Field(None, description="By default, one per reading")
    microphone_positions: _Count | None = Field(None, description="For the protocol")
    places: Annotated[list[Place], AtMost(MOST_READINGS)] = Field(
        [], description="For the protocol: one for each reading, or none"
    )
    judged: RatedLevel = Field("normalized", description="What the requirement is about")
    meter_range: MeterRange | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.setting == "laboratory" and self.bands == "octave":
            raise problem_at("bands", message="A laboratory measurement is made in thirds only")
        if (self.tapping_positions or 0) > len(self.readings):
            raise problem_at("tapping_positions", message="More than there are readings")
        if self.places and len(self.places) != len(self.readings):
            raise problem_at("places", message="Give one for each reading, or none")
        rated = RATED_BANDS[self.bands]
        for field in ("readings", "background"):
            for index, spectrum in enumerate(getattr(self, field)):
                require_bands(spectrum, self.bands, rated, field, index)
        require_bands(self.reverberation, self.bands, rated, "reverberation")
        return self


class CoveringDocument(Instrumented):
    method: Literal["floor_covering"] = "floor_covering"
    bands: Literal["third"] = "third"
    floor: Floor
    reduction: Improvements | None = None
    bare: Spectrum | None = None
    covered: Spectrum | None = None
    standard_uncertainty: StandardUncertainty | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        measured = self.bare is not None or self.covered is not None
        if measured == (self.reduction is not None):
            raise problem_at("reduction", message="Give either this, or bare and covered")
        for field in ("bare", "covered") if measured else ("reduction",):
            if getattr(self, field) is None:
                raise problem_at(field, message="Field required")
            require_bands(getattr(self, field), "third", RATED_BANDS["third"], field)
        return self


class BareFloorDocument(Instrumented):
    method: Literal["bare_floor"] = "bare_floor"
    bands: Literal["third"] = "third"
    levels: Spectrum
    delta_Lw: RatedImprovement | None = Field(None, description="Of a covering to be laid on it")

    @model_validator(mode="after")
    def _complete(self) -> Self:
        require_bands(self.levels, "third", RATED_BANDS["third"], "levels")
        return self
