"""The standard's bands and reference values, dB."""

from typing import Literal

from calculations.bands import RATED_BANDS, Bands

Floor = Literal["heavy", "light1", "light2", "light3"]


def _thirds(*levels: float) -> dict[str, float]:
    return dict(zip(RATED_BANDS["third"], levels, strict=True))


REFERENCE_CURVE: dict[Bands, tuple[int, ...]] = {  # table 3
    "third": (62, 62, 62, 62, 62, 62, 61, 60, 59, 58, 57, 54, 51, 48, 45, 42),
    "octave": (67, 67, 65, 62, 49),
}
_LIGHT_FLOORS_1_AND_2 = _thirds(78, 78, 78, 78, 78, 78, 76, 74, 72, 69, 66, 63, 60, 57, 54, 51)
REFERENCE_FLOORS: dict[Floor, dict[str, float]] = {  # tables 4 and 5
    "heavy": _thirds(67, 67.5, 68, 68.5, 69, 69.5, 70, 70.5, 71, 71.5, 72, 72, 72, 72, 72, 72),
    "light1": _LIGHT_FLOORS_1_AND_2,
    "light2": _LIGHT_FLOORS_1_AND_2,
    "light3": _thirds(69, 72, 75, 78, 78, 78, 78, 78, 78, 76, 74, 72, 69, 66, 63, 60),
}
REFERENCE_COVERING = _thirds(0, 0, 0, 2, 6, 10, 14, 18, 22, 26, 30, 30, 30, 30, 30, 30)  # table B.1
REFERENCE_COVERING_RATING = 19
