"""The figures that a laboratory may set for itself. The defaults are the 2014 text."""

from itertools import pairwise
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Discriminator, Field, Tag

from calculations.documents import Correction, Model, Number
from calculations.equipment import ALLOWED_DRIFT
from calculations.physics import ranges

LEAST_MARGIN = 3.0  # dB above the background, for the source to be told from it (7.10)

Origin = Literal["road", "air", "rail", "rail_exempt", "industrial"]
ErrorSum = Literal["squares", "pressures"]


class BackgroundStep(Model):
    """K1 is `correction` from a margin of `margin` dB up to the next step."""

    margin: Annotated[Number, Field(ge=LEAST_MARGIN, le=100), ranges.BACKGROUND_MARGIN]
    correction: Annotated[Correction, Field(le=0), ranges.BACKGROUND_CORRECTION]


def _ascending(steps: list[BackgroundStep]) -> list[BackgroundStep]:
    if any(first.margin >= second.margin for first, second in pairwise(steps)):
        raise ValueError("Each step should start at a greater margin than the one before")
    return steps


def _kind_of_rule(rule: Any) -> str:
    return "steps" if isinstance(rule, list) else "name"


BackgroundSteps = Annotated[
    list[BackgroundStep], Field(min_length=1, max_length=100), AfterValidator(_ascending)
]
BackgroundRule = Annotated[
    Annotated[Literal["table", "energy"], Tag("name")] | Annotated[BackgroundSteps, Tag("steps")],
    Discriminator(_kind_of_rule),
]
CoverageFactor = Annotated[Number, Field(gt=0, le=10), ranges.COVERAGE_FACTOR]
Drift = Annotated[Number, Field(gt=0, le=10), ranges.ALLOWED_DRIFT]
RatingCorrection = Annotated[Correction, ranges.RATING_CORRECTION]


class Table2(Model):
    """K3 by origin, K4 by character and K5 by period, dB."""

    road: RatingCorrection = 0
    air: RatingCorrection = 3
    rail: RatingCorrection = -3
    rail_exempt: RatingCorrection = 0
    industrial: RatingCorrection = 0
    impulsive: RatingCorrection = 5
    tonal: RatingCorrection = 5
    night: RatingCorrection = 10


class Rules(Model):
    background: BackgroundRule = "table"
    source_corrections: Literal["largest", "sum"] = "largest"
    coverage_factor: CoverageFactor = 2
    error_sum: ErrorSum = "squares"
    allowed_drift: Drift = ALLOWED_DRIFT
    corrections: Table2 = Table2()
