"""From a saved cell to its results, against the plainest list page."""

import itertools
import os
from collections.abc import Callable
from typing import Any
from uuid import uuid4

import django
from django.test.utils import setup_databases, teardown_databases

from benchmarks.timing import median_seconds

BASELINE = "an empty list page"


def cell_saver(lab: Any, browser: Any, bands: str, points: int) -> Callable[[], None]:
    from tests.factories import flat_spectrum

    project = lab.create_project()
    for _point in range(points):
        lab.create_point(project)
    reading = {"levels": {"LAeq": 35}, f"{bands}s": flat_spectrum(bands, 30)}
    limit = lab.create_limit(octaves=flat_spectrum("octave", 40))
    measurement = lab.create_measurement(project, reading, setup={"bands": bands}, limits=[limit])
    for point in project.points.all():
        lab.add_reading(measurement, point=point, role="background", **reading)
    sheet = f"{project.points.first().pk}-day"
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


def main() -> None:
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    from django.conf import settings

    from tests.factories import Lab, browser_of

    settings.ALLOWED_HOSTS.append("testserver")
    databases = setup_databases(verbosity=0, interactive=False)
    lab = Lab()
    browser = browser_of(lab.engineer, "ru")
    tasks = {BASELINE: lambda: browser.get("/profiles/")} | {
        f"{points} points in {bands}s": cell_saver(lab, browser, bands, points)
        for bands, points in (("octave", 3), ("third", 3), ("octave", 20), ("third", 20))
    }
    seconds = median_seconds(tasks, rounds=30)
    for name, each in seconds.items():
        print(f"{name:22} {each * 1000:5.0f} ms {each / seconds[BASELINE]:5.1f} ×")
    teardown_databases(databases, verbosity=0)


if __name__ == "__main__":
    main()
