from pydantic import Field

from calculations.impact.rating import Rating
from calculations.insulation.assessment import Decision, Uncertainty
from calculations.insulation.receiving_room import MeasuredBand
from calculations.results import Result, Working


class RatingResult(Result, Rating):
    uncertainty: Uncertainty
    decision: Decision | None


class MeasurementResult(Result):
    measured: dict[str, MeasuredBand]
    limited_bands: list[str] = Field(description="Whose levels are upper bounds")
    normalized: Rating
    standardized: Rating
    uncertainty: Uncertainty
    decision: Decision | None


class CoveringResult(Result):
    reduction: dict[str, float]
    covered: Rating = Field(description="The reference floor with this covering")
    delta_Lw: int
    delta_Lw_tenths: float
    CI_delta: int
    delta_Llin: int
    uncertainty: Uncertainty
    working: dict[str, Working]


class BareFloorResult(Result):
    bare: Rating
    with_reference_covering: Rating
    equivalent_rating: int
    covered_rating: int | None = Field(description="Ln,w with the document's delta_Lw")
    working: dict[str, Working]
