from pydantic import Field

from calculations.airborne.rating import AirborneRating
from calculations.documents import Model
from calculations.insulation.assessment import Decision, Uncertainty
from calculations.insulation.receiving_room import MeasuredBand
from calculations.results import Result, Working


class AirborneRatingResult(Result, AirborneRating):
    uncertainty: Uncertainty
    decision: Decision | None


class BandAtPosition(Model):
    source: float = Field(description="L1")
    receiving: MeasuredBand
    difference: float
    working: dict[str, Working]


class MeanDifference(Model):
    difference: float = Field(description="D, over the loudspeaker positions")
    working: dict[str, Working]


class AirborneMeasurementResult(Result):
    positions: list[dict[str, BandAtPosition]]
    measured: dict[str, MeanDifference]
    limited_bands: list[str] = Field(description="Whose levels are lower bounds")
    reduction: AirborneRating | None
    normalized: AirborneRating | None
    standardized: AirborneRating | None
    uncertainty: Uncertainty
    decision: Decision | None
