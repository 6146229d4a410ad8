"""Checks of the readings at one point in one period."""

from collections.abc import Iterator, Mapping
from datetime import datetime

from calculations.equipment import check_calibration
from calculations.findings import GOST_23337, NO_STANDARD, Finding
from calculations.noise.document import (
    DAY_END,
    DAY_START,
    NOISE_BANDS,
    REQUIRED_LEVELS,
    NoiseDocument,
    Period,
    Reading,
    numbered,
)
from calculations.noise.result import Quantity
from calculations.rounding import rounded, tenths

_FEWEST_READINGS = 3
_SHORTEST_FLUCTUATING = 300  # s
_WIDEST_STEADY_SPAN = 5.0  # dBA
_TONE_PROMINENCE = 10.0  # dB
_HOUR = 3600
_MIDNIGHT = 24 * _HOUR


def check_readings(
    document: NoiseDocument, quantities: Mapping[str, Quantity], octaves: Mapping[str, Quantity]
) -> Iterator[Finding]:
    yield from check_calibration(document.calibration, document.rules.allowed_drift)
    yield from _check_count(document)
    yield from _check_quantities(document)
    yield from _check_overloads(document)
    yield from _check_durations(document)
    yield from _check_steadiness(document, quantities)
    yield from _check_tones(document, quantities)
    yield from _check_period(document)
    yield from _check_background(document, quantities, octaves)
    yield from _note_included_corrections(document)


def _check_count(document: NoiseDocument) -> Iterator[Finding]:
    count = len(document.readings)
    if count < 2:  # no uncertainty can be worked out
        yield GOST_23337.block("too_few_readings", "7.15", "one" if count else "none")
    elif count < _FEWEST_READINGS:
        yield GOST_23337.deviation("too_few_readings", "7.15", count=count)


def _check_quantities(document: NoiseDocument) -> Iterator[Finding]:
    required = REQUIRED_LEVELS[document.character]
    if document.character == "steady":
        required += NOISE_BANDS[document.bands]
    for number, reading in numbered(document.readings):
        levels = reading.levels()
        if missing := [name for name in required if name not in levels]:
            yield GOST_23337.block("quantity_missing", "4.3", reading=number, quantities=missing)


def _check_overloads(document: NoiseDocument) -> Iterator[Finding]:
    for cause, readings in (("", document.readings), ("background", document.background)):
        for number, reading in numbered(readings):
            if reading.overload:
                yield NO_STANDARD.block("overload", "", cause, reading=number)


def _check_durations(document: NoiseDocument) -> Iterator[Finding]:
    if document.character != "fluctuating":
        return
    short = [
        str(number)
        for number, reading in numbered(document.readings)
        if reading.duration is not None and reading.duration < _SHORTEST_FLUCTUATING
    ]
    if short:
        yield GOST_23337.deviation("reading_too_short", "7.17", readings=short)


def _check_steadiness(
    document: NoiseDocument, quantities: Mapping[str, Quantity]
) -> Iterator[Finding]:
    if document.character != "steady" or "LAeq" not in quantities:
        return
    levels = [level for level in quantities["LAeq"].readings if level is not None]
    span = rounded(max(levels) - min(levels))
    if span > _WIDEST_STEADY_SPAN:
        yield GOST_23337.deviation("not_steady", "3.6", span=span)


def _check_tones(document: NoiseDocument, quantities: Mapping[str, Quantity]) -> Iterator[Finding]:
    if document.tonal or document.bands != "third":
        return
    bands = NOISE_BANDS["third"]
    means = {band: tenths(quantities[band].mean) for band in bands if band in quantities}
    tones = [
        band
        for below, band, above in zip(bands, bands[1:], bands[2:], strict=False)
        if {below, band, above} <= means.keys()
        and means[band] - max(means[below], means[above]) >= tenths(_TONE_PROMINENCE)
    ]
    if tones:
        yield GOST_23337.deviation("tone_found", "3.11", quantities=tones)


def _lies_within(period: Period, start: datetime, duration: float | None) -> bool:
    opens, closes = (DAY_START, DAY_END) if period == "day" else (DAY_END, DAY_START)
    since_opening = (start.hour * _HOUR + start.minute * 60 + start.second - opens) % _MIDNIGHT
    length = (closes - opens) % _MIDNIGHT
    return since_opening < length and since_opening + (duration or 0) <= length


def _outside(period: Period, readings: list[Reading]) -> list[str]:
    return [
        str(number)
        for number, reading in numbered(readings)
        if reading.start is not None and not _lies_within(period, reading.start, reading.duration)
    ]


def _check_period(document: NoiseDocument) -> Iterator[Finding]:
    source = _outside(document.period, document.readings)
    background = _outside(document.period, document.background)
    if source and document.round_the_clock and document.period == "night":
        yield GOST_23337.note("day_rated_for_night", "7.14")
        return
    for cause, numbers in (("", source), ("background", background)):
        if numbers:
            yield GOST_23337.deviation("wrong_period", "7.14", cause, readings=numbers)


def _check_background(
    document: NoiseDocument, quantities: Mapping[str, Quantity], octaves: Mapping[str, Quantity]
) -> Iterator[Finding]:
    for cause, rated in (("", quantities), ("octaves", octaves)):
        if masked := [name for name, quantity in rated.items() if quantity.K1 is None]:
            yield GOST_23337.note("background_too_close", "7.10", cause, quantities=masked)
    lacking = [name for name, quantity in quantities.items() if quantity.background is None]
    if not document.known_source or not lacking:
        return
    if len(lacking) == len(quantities):
        yield GOST_23337.note("background_missing", "7.8, 8.3")
    else:
        yield GOST_23337.note("background_missing", "7.8, 8.3", "partly", quantities=lacking)


def _note_included_corrections(document: NoiseDocument) -> Iterator[Finding]:
    if document.period == "night" and document.includes("night"):
        yield GOST_23337.note("correction_in_limit", "8.4", "night")
    if (document.tonal or document.character == "impulsive") and document.includes("character"):
        yield GOST_23337.note("correction_in_limit", "8.4", "character")
