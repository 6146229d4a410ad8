"""Where a measurement departs from the ISO procedure."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import partial
from itertools import pairwise

from calculations.airborne.documents import AirborneMeasurementDocument, Setting
from calculations.airborne.results import BandAtPosition
from calculations.band_readings import check_within_range
from calculations.bands import LOW_BANDS, THIRDS
from calculations.findings import NO_STANDARD, Finding
from calculations.insulation.receiving_room import is_small
from calculations.physics.relations import USUAL_VOLUMES
from calculations.rounding import rounded

Positions = Sequence[Mapping[str, BandAtPosition]]

FEWEST_SOURCE_POSITIONS: dict[Setting, int] = {
    "laboratory": 2,
    "field": 2,
    "facade": 1,
    "facade_element": 1,
}
_GREATEST_STEP = {"field": 8.0, "laboratory": 6.0}  # dB between neighbouring thirds


def fewest_microphone_positions(setting: Setting, side: str) -> int:
    return {"facade": 1, "facade_element": 3}.get(setting, 5) if side == "source" else 5


def small_rooms(document: AirborneMeasurementDocument) -> list[float]:
    if document.setting == "laboratory":
        return []
    return list(filter(is_small, document.volumes))


def check_procedure(
    document: AirborneMeasurementDocument, positions: Positions
) -> Iterator[Finding]:
    yield from _check_counts(document)
    yield from _check_range(document, positions[0].keys())
    if document.bands == "third" and (step := _GREATEST_STEP.get(document.setting)):
        yield from _check_source_spectra(positions, step)
    least, most = USUAL_VOLUMES
    for volume in document.volumes if document.setting == "field" else ():
        if not least <= volume <= most:
            yield NO_STANDARD.deviation("volume_out_of_range", "", volume=volume)
    if small := small_rooms(document):
        yield NO_STANDARD.note("small_room", "", volume=small[0])


def _check_counts(document: AirborneMeasurementDocument) -> Iterator[Finding]:
    count = document.source_positions or len(document.positions)
    if count < FEWEST_SOURCE_POSITIONS[document.setting]:
        yield NO_STANDARD.deviation("too_few_source_positions", "", count=count)
    for number, position in enumerate(document.positions, 1):
        for side, spectra, _rows in position.sides():
            if len(spectra) < (needed := fewest_microphone_positions(document.setting, side)):
                yield NO_STANDARD.deviation(
                    "too_few_microphone_positions",
                    "",
                    side,
                    position=number,
                    count=len(spectra),
                    needed=needed,
                )


def _check_range(
    document: AirborneMeasurementDocument, bands: Collection[str]
) -> Iterator[Finding]:
    check = partial(check_within_range, document.meter_range, bands=bands)
    for number, position in enumerate(document.positions, 1):
        for side, spectra, rows in position.sides():
            for each in check(spectra, cause=side, rows=rows):
                yield each.model_copy(update={"values": each.values | {"position": number}})
    yield from check(document.background, cause="background")


def _check_source_spectra(positions: Positions, step: float) -> Iterator[Finding]:
    neighbours = list(pairwise(THIRDS[THIRDS.index(LOW_BANDS["third"][-1]) + 1 :]))
    for number, bands in enumerate(positions, 1):
        uneven = [
            upper
            for lower, upper in neighbours
            if lower in bands
            and upper in bands
            and rounded(abs(bands[upper].source - bands[lower].source)) > step
        ]
        if uneven:
            yield NO_STANDARD.deviation(
                "uneven_source_spectrum", "", position=number, step=step, quantities=uneven
            )
