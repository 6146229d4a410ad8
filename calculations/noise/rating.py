"""The `noise` calculation: every quantity of one point in one period."""

from collections.abc import Iterable, Mapping

from calculations.bands import sum_into_octaves
from calculations.noise.bounds import bound_of
from calculations.noise.checks import check_readings
from calculations.noise.consistency import check_consistency
from calculations.noise.corrections import source_corrections
from calculations.noise.documents import BROADBAND, NOISE_BANDS, NoiseDocument, Reading
from calculations.noise.quantity import rate_quantity
from calculations.noise.results import NoiseResult, Quantity
from calculations.noise.time_checks import check_overlaps, check_times
from calculations.noise.uncertainty import combined_error
from calculations.results import worst_verdict
from calculations.rounding import rounded


def calculate_noise(document: NoiseDocument) -> NoiseResult:
    result = rate_period(document)
    findings = [*result.findings, *check_overlaps([("", document)], meters=1)]
    return result.model_copy(update={"findings": findings})


def rate_period(document: NoiseDocument) -> NoiseResult:
    """Leaves out the overlaps in time, which a survey looks for among all of its points."""
    limits = _limits_that_apply(document)
    names = (*BROADBAND, *NOISE_BANDS[document.bands])
    octaves: dict[str, Quantity] = {}
    if document.bands == "third" and not (document.limit and document.limit.in_thirds):
        octaves = _rate(document, NOISE_BANDS["octave"], limits, is_summed=True)
        limits = {name: limit for name, limit in limits.items() if name in BROADBAND}
    quantities = _rate(document, names, limits, is_summed=False)
    error = combined_error(document)
    return NoiseResult(
        method=document.method,
        period=document.period,
        accuracy_grade=document.meter_class,  # 8.8, 8.9
        quantities=quantities,
        octaves=octaves,
        combined_error=None if error is None else rounded(error, 3),
        verdict=worst_verdict(each.verdict for each in (*quantities.values(), *octaves.values())),
        findings=[
            *check_readings(document, quantities, octaves),
            *check_times(document),
            *check_consistency(document, quantities),
        ],
    )


def _limits_that_apply(document: NoiseDocument) -> dict[str, float]:
    """Steady noise is judged on its bands and LA, other noise on LAeq and LAmax."""
    limit = document.limit
    if limit is None:
        return {}
    others = limit.spectrum if document.character == "steady" else {"LAmax": limit.LAmax}
    limits = {"LAeq": limit.LAeq, **others}
    return {name: value for name, value in limits.items() if value is not None}


def _summed_octaves(reading: Reading) -> dict[str, float]:
    return sum_into_octaves(reading.spectrum)


def _rate(
    document: NoiseDocument,
    names: Iterable[str],
    limits: Mapping[str, float],
    *,
    is_summed: bool,
) -> dict[str, Quantity]:
    levels_of = _summed_octaves if is_summed else Reading.levels
    readings = [levels_of(reading) for reading in document.readings]
    background = [levels_of(reading) for reading in document.background]
    source_terms = source_corrections(document)
    return {
        name: rate_quantity(
            name,
            [levels.get(name) for levels in readings],
            [levels[name] for levels in background if name in levels],
            limits.get(name),
            bound_of(document.meter_range, name, is_summed=is_summed),
            source_terms,
            document,
        )
        for name in names
        if any(name in levels for levels in readings)
    }
