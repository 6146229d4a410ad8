"""From the tapping machine's readings to Ln and LnT.

The background rule is ISO's; the text of GOST 27296 could not be obtained.
"""

from collections.abc import Iterator

from calculations.bands import LOW_BANDS, Bands
from calculations.findings import NO_STANDARD, Finding
from calculations.impact.checks import check_measurement
from calculations.impact.curves import RATED_BANDS
from calculations.impact.documents import MeasurementDocument
from calculations.impact.rating import Rating, rate
from calculations.impact.requirement import decide, uncertainty_for
from calculations.impact.results import Decision, MeasuredBand, MeasurementResult
from calculations.levels import (
    LOWEST_LEVEL,
    absorption_term,
    background_share,
    decibels,
    energy_mean,
)
from calculations.results import Verdict, Working, mean_working
from calculations.rounding import rounded

CLEAR_MARGIN = {"field": 10.0, "laboratory": 15.0}  # dB
_LIMITING_MARGIN, _LIMITED_CORRECTION = 6.0, -1.3
_REFERENCE_TIME = 0.5  # s
FEWEST_TAPPING_POSITIONS = 4


def calculate_measurement(document: MeasurementDocument) -> MeasurementResult:
    spectra = (*document.readings, *document.background, document.reverberation)
    bands = [
        band
        for band in (*LOW_BANDS[document.bands], *RATED_BANDS[document.bands])
        if all(band in spectrum for spectrum in spectra)
    ]
    measured, corrected = {}, {}
    for band in bands:
        measured[band], corrected[band] = _measure(document, band)
    limited = [band for band in bands if measured[band].working["correction"].case == "limited"]
    ratings = {
        "normalized": _normalized(document, corrected),
        "standardized": _standardized(document, corrected),
    }
    uncertainty = uncertainty_for(document, in_laboratory=document.setting == "laboratory")
    decision = _decide(document, ratings[document.judged], limited, uncertainty.u)
    return MeasurementResult(
        method=document.method,
        measured=measured,
        limited_bands=limited,
        normalized=ratings["normalized"],
        standardized=ratings["standardized"],
        uncertainty=uncertainty,
        decision=decision,
        verdict=decision.verdict if decision else None,
        findings=[
            *document.check_instruments(),
            *_check(document, limited),
            *check_measurement(document, bands),
        ],
    )


def _measure(document: MeasurementDocument, band: str) -> tuple[MeasuredBand, float]:
    """The band as printed, and its unrounded level less the background."""
    levels = [reading[band] for reading in document.readings]
    mean, background = rounded(energy_mean(levels)), None
    working = {"mean": mean_working("L_{m}", levels)}
    correction, formula, case = 0.0, "", "no_background"
    numbers: dict[str, float | list[float]] = {}
    if noise := [reading[band] for reading in document.background]:
        background = rounded(energy_mean(noise))
        working["background"] = mean_working("L_{bg}", noise)
        margin = rounded(mean - background)
        formula = "ΔL = L_{m} − L_{bg}"
        numbers = {"L_{m}": mean, "L_{bg}": background, "ΔL": margin}
        if margin >= CLEAR_MARGIN[document.setting]:
            case = f"clear_{document.setting}"
        elif margin > _LIMITING_MARGIN:
            correction, case = background_share(margin), "subtracted"
            formula += " | K = 10 lg(1 − 10^{−ΔL/10})"
        else:
            correction, case = _LIMITED_CORRECTION, "limited"
    working["correction"] = Working(formula=formula, clause="", numbers=numbers, case=case)
    printed = MeasuredBand(
        mean=mean, background=background, correction=rounded(correction), working=working
    )
    return printed, mean + correction


def _normalized(document: MeasurementDocument, corrected: dict[str, float]) -> Rating:
    volume, times = document.volume, document.reverberation
    levels = {
        band: level + absorption_term(volume, times[band]) for band, level in corrected.items()
    }
    formula = "L_{n} = L + 10 lg(A/10) | A = 0.16 V/T"
    return rate(levels, document.bands, **_workings(document, corrected, formula, V=volume))


def _standardized(document: MeasurementDocument, corrected: dict[str, float]) -> Rating:
    times = document.reverberation
    levels = {
        band: level - decibels(times[band] / _REFERENCE_TIME) for band, level in corrected.items()
    }
    formula = "L_{nT} = L − 10 lg(T/0.5)"
    return rate(levels, document.bands, **_workings(document, corrected, formula))


def _workings(
    document: MeasurementDocument, corrected: dict[str, float], formula: str, **numbers: float
) -> dict[str, Working]:
    return {
        band: Working(
            formula=formula,
            clause="",
            numbers={"L": rounded(level, 3), **numbers, "T": document.reverberation[band]},
        )
        for band, level in corrected.items()
    }


def at_best(rating: Rating, limited: list[str], bands: Bands) -> Rating:
    """With the bands that the background limits taken as silent."""
    return rate(rating.levels | dict.fromkeys(limited, LOWEST_LEVEL), bands)


def _decide(
    document: MeasurementDocument, rating: Rating, limited: list[str], u: float
) -> Decision | None:
    """An excess is proven only if it would stand with the limited bands silent."""
    decision = decide(rating, document.requirement, u)
    if decision and decision.verdict == Verdict.EXCEEDS and limited:
        silenced = decide(at_best(rating, limited, document.bands), document.requirement, u)
        if silenced and silenced.verdict == Verdict.COMPLIES:
            return decision.model_copy(update={"verdict": Verdict.UNDETERMINED})
    return decision


def _check(document: MeasurementDocument, limited: list[str]) -> Iterator[Finding]:
    positions = document.tapping_positions or len(document.readings)
    if positions < FEWEST_TAPPING_POSITIONS:
        yield NO_STANDARD.deviation("too_few_tapping_positions", "", count=positions)
    if limited:
        yield NO_STANDARD.note("limited_by_background", "", quantities=limited)
    if not document.background:
        yield NO_STANDARD.note("background_missing", "")
