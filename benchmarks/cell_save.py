"""From a saved cell to its results, against the plainest list page."""

import itertools
from collections.abc import Callable
from typing import Any
from uuid import uuid4

from benchmarks.laboratory import laboratory, steady_noise
from benchmarks.timing import median_seconds

BASELINE = "an empty list page"


def cell_saver(lab: Any, browser: Any, bands: str, points: int) -> Callable[[], None]:
    measurement = steady_noise(lab, points, bands)
    sheet = f"{measurement.points.first().pk}-day"
    changes = itertools.cycle([("35", "36"), ("36", "35")])

    def save() -> None:
        was, text = next(changes)
        cell = {"role": "source", "position": 1, "column": "levels.LAeq", "text": text, "was": was}
        cells = [{"sheet": sheet, "label": "LAeq", **cell}]
        answer = browser.post(
            f"/measurements/{measurement.pk}/cells/",
            {"id": uuid4().hex, "user": lab.engineer.pk, "cells": cells},
            content_type="application/json",
        )
        assert not answer.json()["cells"][0]["error"]
        assert browser.get(f"/measurements/{measurement.pk}/results/", {"sheet": sheet}).json()

    return save


def measure(lab: Any) -> None:
    from tests.factories import browser_of

    browser = browser_of(lab.engineer, "ru")
    tasks = {BASELINE: lambda: browser.get("/profiles/")} | {
        f"{points} points in {bands}s": cell_saver(lab, browser, bands, points)
        for bands, points in (("octave", 3), ("third", 3), ("octave", 20), ("third", 20))
    }
    seconds = median_seconds(tasks, rounds=30)
    for name, each in seconds.items():
        print(f"{name:22} {each * 1000:5.0f} ms {each / seconds[BASELINE]:5.1f} ×")


if __name__ == "__main__":
    with laboratory() as opened:
        measure(opened)
