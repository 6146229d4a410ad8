"""Results of `noise` and `noise_survey`. Levels are in dB, to 0.1 unless stated."""

from pydantic import Field

from calculations.documents import Model
from calculations.noise.documents import Period
from calculations.results import Result, Verdict, Working


class Quantity(Model):
    """One column of table A.1 or A.2."""

    readings: list[float | None]
    mean: float
    background: float | None
    K1: float | None = Field(description="null: the source cannot be told from the background")
    K2: float
    K3: float
    K4: float
    K5: float
    corrected: float
    u_a: float | None = Field(description="To 0.001; null with one reading")
    u_b: float = Field(description="To 0.001")
    U: float | None
    rating: float | None
    highest: float | None = Field(description="Of a maximum level: the highest reading")
    highest_corrected: float | None
    limit: float | None
    excess: float | None = Field(description="The level judged less the limit; may be negative")
    verdict: Verdict | None
    working: dict[str, Working]
    bound: float | None = Field(None, description="The lower end of the meter's range for it")
    below_range: bool = Field(False, description="The mean is below `bound`")
    corrected_bound: float | None = Field(None, description="Below the range: `bound` + K2 … K5")

    def is_below(self, level: float | None) -> bool:
        """Whether a level as it was read, such as a reading or the background, is below `bound`."""
        return level is not None and self.bound is not None and level < self.bound


class NoiseResult(Result):
    period: Period
    accuracy_grade: int
    quantities: dict[str, Quantity]
    octaves: dict[str, Quantity] = Field(description="Third-octave readings, summed and rated")
    combined_error: float | None = Field(
        None, description="ΔL of formula (7), to 0.001; null without `instrument_error`"
    )


class PointResult(Model):
    name: str
    periods: list[NoiseResult]


class Excess(Model):
    point: str
    period: Period
    quantity: str
    excess: float
    verdict: Verdict
    below_range: bool = Field(False, description="Then `excess` is only the most that it can be")


class RoomResult(Excess):
    section: str
    floor: str
    unit: str
    room: str


class SurveyResult(Result):
    points: list[PointResult]
    rooms: list[RoomResult] = Field([], description="Each room's worst level in each period")
    excesses: list[Excess] = Field(description="Every level above its limit, the greatest first")
    worst: Excess | None = Field(description="The level furthest above, or nearest to, its limit")
