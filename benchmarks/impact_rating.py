"""A third-octave rating, against a NumPy loop that shifts the curve step by step."""

import random
from collections.abc import Callable, Mapping

import numpy as np

from benchmarks.timing import median_seconds
from calculations.bands import RATED_BANDS
from calculations.impact.curves import REFERENCE_CURVE, REFERENCE_FLOORS
from calculations.impact.rating import CURVE as REFERENCE
from calculations.impact.rating import rate

BASELINE = "NumPy, step by step"
CURVE = np.array(REFERENCE_CURVE["third"], dtype=float)


def step_by_step(spectrum: Mapping[str, float]) -> int:
    """From the unshifted curve, up or down as needed: the fewest steps that such a loop takes."""
    levels = np.floor(np.array(list(spectrum.values())) * 10 + 0.5) / 10

    def fits(shift: int) -> bool:
        return bool(np.maximum(levels - (CURVE + shift), 0).sum() <= 32.0 + 1e-9)

    shift = 0
    while not fits(shift):
        shift += 1
    while fits(shift - 1):
        shift -= 1
    return 60 + shift


def spectra(count: int) -> list[dict[str, float]]:
    """The reference floors, moved and roughened, so that they rate from about 40 to 85 dB."""
    generator = random.Random(1)
    floors = list(REFERENCE_FLOORS.values())
    return [
        {
            band: round(floor[band] + offset + generator.gauss(0, 2), 1)
            for band in RATED_BANDS["third"]
        }
        for _spectrum in range(count)
        for floor, offset in [(generator.choice(floors), generator.uniform(-32, 8))]
    ]


def main() -> None:
    inputs = spectra(1000)
    raters: dict[str, Callable[[Mapping[str, float]], int]] = {
        BASELINE: step_by_step,
        "the rating, also in tenths": lambda spectrum: 60 + REFERENCE.shifts(spectrum, "third")[0],
        "with CI, table and working": lambda spectrum: rate(spectrum, "third").rating,
    }
    tasks = {name: lambda rater=rater: list(map(rater, inputs)) for name, rater in raters.items()}
    assert len({tuple(task()) for task in tasks.values()}) == 1
    seconds = median_seconds(tasks, rounds=9)
    for name, each in seconds.items():
        speed = seconds[BASELINE] / each
        print(f"{name:28} {each * 1e6 / len(inputs):5.1f} µs {speed:5.1f} × as fast")


if __name__ == "__main__":
    main()
