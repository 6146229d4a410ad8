from pydantic import Field

from calculations.documents import Model
from calculations.results import Result, Working

STANDARD = "GOST R 52894.2"


class Declared(Model):
    """In whole dB (6.3): the two-number form, and the single-number one with K added."""

    LWA: int
    K: int
    single_number: int
    octaves: dict[str, int]
    single_number_octaves: dict[str, int]
    working: dict[str, Working]


class SoundPowerResult(Result):
    levels: dict[str, float]
    octaves: dict[str, float]
    limited_bands: list[str] = Field(description="Upper bounds, because of the background")
    LWA: float
    LWAT: int | None = Field(description="Tone-adjusted, for information; from thirds only")
    K: float
    declared: Declared
    working: dict[str, Working] = Field(description="By band, by `octave_<band>`, and by figure")


class UnitTestResult(Result):
    modes: list[SoundPowerResult]
    declared_modes: list[int] = Field(description="The places in `modes` of those to declare")
