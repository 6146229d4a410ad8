"""The checks of a grid of spectra against the meter's range."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import count

from calculations.findings import Finding
from calculations.meter_range import MeterRange, check_above_range, check_below_range
from calculations.physics.relations import in_bands


def check_within_range(
    meter_range: MeterRange | None,
    spectra: Sequence[Mapping[str, float]],
    bands: Collection[str],
    *,
    cause: str = "",
    rows: Sequence[int] = (),
) -> Iterator[Finding]:
    """Check the bands in use. `rows` are the numbers by which findings name the spectra.

    A `background` may lie below the range, as it does in any quiet room.
    """
    numbered = [
        (row, in_bands(each, bands)) for row, each in zip(rows or count(1), spectra, strict=False)
    ]
    yield from check_above_range(meter_range, numbered, cause)
    if cause != "background":
        yield from check_below_range(meter_range, numbered, cause)
