from pydantic import Field

from calculations.documents import Model
from calculations.impact.rating import Rating
from calculations.results import Result, Verdict, Working


class Uncertainty(Model):
    """Of the rating in tenths. Adaptation terms have none (4.4)."""

    u: float
    U: float = Field(description="With k = 2")
    working: dict[str, Working]


class Decision(Model):
    judged: float = Field(description="What is compared with the requirement's maximum")
    verdict: Verdict
    working: dict[str, Working]


class RatingResult(Result, Rating):
    uncertainty: Uncertainty
    decision: Decision | None


class MeasuredBand(Model):
    mean: float
    background: float | None
    correction: float = Field(description="For the background")
    working: dict[str, Working]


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
