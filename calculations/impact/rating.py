"""The single-number rating of a spectrum (4.3) and its adaptation term (A.2.1).

The curve is fitted in whole tenths of a decibel, so that 32.0 is never above 32.0.
"""

from collections.abc import Mapping
from itertools import accumulate

from pydantic import Field

from calculations.bands import LOW_BANDS, Bands
from calculations.documents import Model
from calculations.impact.curves import RATED_BANDS, REFERENCE_CURVE
from calculations.levels import energy_sum
from calculations.results import Working
from calculations.rounding import rounded, tenths, whole

STANDARD = "GOST R 56770"
_GREATEST_SUM: dict[Bands, int] = {"third": 320, "octave": 100}  # tenths
_UNSHIFTED_RATING = 60  # the curve at 500 Hz; in octaves, 65 less 5
_HIGHEST_SUMMED_BAND = 2500


class Rating(Model):
    levels: dict[str, float]
    rating: int
    rating_tenths: float = Field(description="With the curve shifted in steps of 0.1 dB")
    CI: int
    CI_extended: int | None = Field(description="From 50 Hz (octaves: 63), given those bands")
    shifted_curve: dict[str, int]
    deviations: dict[str, float] = Field(description="Above the shifted curve, else 0")
    deviations_sum: float
    working: dict[str, Working]


def fit_curve(spectrum: Mapping[str, float], bands: Bands) -> tuple[int, int]:
    """The lowest shift of the curve that keeps the deviations within their sum: in dB, in tenths.

    At any shift the deviations are those of the k bands that stand highest over the curve. So the
    sum holds exactly when, for every k, those k excesses less k shifts keep within it.
    """
    curve, allowed = (
        zip(RATED_BANDS[bands], REFERENCE_CURVE[bands], strict=True),
        _GREATEST_SUM[bands],
    )
    excesses = [tenths(spectrum[band]) - 10 * reference for band, reference in curve]
    totals = accumulate(sorted(excesses, reverse=True))
    fine_shift = max([_ceiling(total - allowed, count) for count, total in enumerate(totals, 1)])
    return _ceiling(fine_shift, 10), fine_shift


def _ceiling(dividend: int, divisor: int) -> int:
    return -(-dividend // divisor)


def within_range(spectrum: Mapping[str, float], bands: Bands) -> dict[str, float]:
    used = (*LOW_BANDS[bands], *RATED_BANDS[bands])
    return {band: spectrum[band] for band in used if band in spectrum}


def rate(spectrum: Mapping[str, float], bands: Bands, **working: Working) -> Rating:
    """`working` says where the levels came from, by band."""
    rated, low = RATED_BANDS[bands], LOW_BANDS[bands]
    in_tenths = {band: tenths(spectrum[band]) for band in sorted(spectrum, key=float)}
    levels = {band: level / 10 for band, level in in_tenths.items()}
    shift, fine_shift = fit_curve(spectrum, bands)
    rating = _UNSHIFTED_RATING + shift
    curve = {band: each + shift for band, each in zip(rated, REFERENCE_CURVE[bands], strict=True)}
    over = {band: in_tenths[band] - 10 * curve[band] for band in rated}

    def deviations_sum(lowered_by: int) -> float:
        return sum(max(excess + lowered_by, 0) for excess in over.values()) / 10

    fit = Working(
        formula="",
        standard=STANDARD,
        clause="4.3.1" if bands == "third" else "4.3.2",
        numbers={"Σ": deviations_sum(0), "Σ_{−1}": deviations_sum(10), "L_{500}": curve["500"]},
        case=f"fitted_{bands}",
    )
    working |= {
        "rating": fit,
        "deviations_sum": fit,
        "rating_tenths": Working(
            formula="",
            standard=STANDARD,
            clause="4.4",
            numbers={"Σ": deviations_sum(10 * shift - fine_shift)},
            case="fitted_in_tenths",
        ),
    }
    summed = [band for band in rated if float(band) <= _HIGHEST_SUMMED_BAND]
    term, working["CI"] = _adaptation_term([levels[band] for band in summed], rating)
    extended = None
    if all(band in levels for band in low):
        wider = [levels[band] for band in (*low, *summed)]
        extended, working["CI_extended"] = _adaptation_term(wider, rating)
    return Rating(
        levels=levels,
        rating=rating,
        rating_tenths=(10 * _UNSHIFTED_RATING + fine_shift) / 10,
        CI=term,
        CI_extended=extended,
        shifted_curve=curve,
        deviations={band: max(excess, 0) / 10 for band, excess in over.items()},
        deviations_sum=deviations_sum(0),
        working=working,
    )


def _adaptation_term(levels: list[float], rating: int) -> tuple[int, Working]:
    total = energy_sum(levels)
    return whole(total) - 15 - rating, Working(
        formula="L_{sum} = 10 lg Σ10^{L_{i}/10} | C_{I} = L_{sum} − 15 − L_{w}",
        standard=STANDARD,
        clause="A.2.1",
        numbers={"L_{i}": levels, "L_{sum}": rounded(total, 2), "L_{w}": rating},
        case="sum_in_whole_decibels",
    )
