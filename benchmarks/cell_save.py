"""From a saved cell to its result, and the entry page: a block of flats against three points."""

import gc
import itertools
import statistics
import time
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any
from uuid import uuid4

from benchmarks.laboratory import laboratory, steady_noise

SMALL, BLOCK = "3 points", "the block"
PAGE, FINDINGS = "", "results/?scope=whole"
OPENING, ROOM = (f"results/?scope={scope}&sheet={{point}}-day" for scope in ("opening", "room"))
Task = Callable[[], object]


def three_points(lab: Any, block: Any) -> Any:
    """The block's first room by day, with the same readings, as a measurement of its own."""
    project = lab.create_project()
    points = [lab.create_point(project) for _point in range(3)]
    setup = block.setup | {"periods": ["day"]}
    small = lab.create_draft(project, setup=setup, limits=[lab.create_limit()], points=points)
    for own, point in zip(points, block.points.all(), strict=False):
        for row in block.readings.filter(point=point, period="day"):
            figures = {"levels": row.levels, "duration": row.duration}
            lab.add_reading(small, point=own, **figures)
    background = {"levels": {"LAeq": 20, "LAmax": 25}, "duration": 300}
    lab.add_reading(small, point=None, room=points[0].in_room, role="background", **background)
    return small


def cell_saver(lab: Any, browser: Any, measurement: Any) -> Task:
    """The two requests that the table makes."""
    row = measurement.readings.filter(role="source", period="day").first()
    sheet, level = f"{row.point_id}-day", row.levels["LAeq"]
    changes = itertools.cycle([(level, level + 1), (level + 1, level)])

    def save() -> None:
        was, text = (f"{each:.1f}" for each in next(changes))
        cell = {"role": "source", "position": 1, "column": "levels.LAeq", "text": text, "was": was}
        cells = [{"sheet": sheet, "label": "LAeq", **cell}]
        answer = browser.post(
            f"/measurements/{measurement.pk}/cells/",
            {"id": uuid4().hex, "user": lab.engineer.pk, "cells": cells},
            content_type="application/json",
        )
        assert not answer.json()["cells"][0]["error"]
        asked = {"sheet": sheet, "scope": "room"}
        assert browser.get(f"/measurements/{measurement.pk}/results/", asked).json()["results"]

    return save


def asking(browser: Any, measurements: Mapping[str, Any], *paths: str) -> dict[str, Task]:
    """Return, for each measurement, a task that asks for these paths under it."""

    def ask(urls: list[str]) -> None:
        assert all(browser.get(url).status_code == 200 for url in urls)

    def urls_of(measurement: Any) -> list[str]:
        point = measurement.points.first().pk
        return [measurement.get_absolute_url() + path.format(point=point) for path in paths]

    return {name: partial(ask, urls_of(each)) for name, each in measurements.items()}


def compare(title: str, tasks: Mapping[str, Task], rounds: int) -> None:
    """Print each task's CPU time, and its ratio to the first's. A task may add time of its own."""
    times: dict[str, list[float]] = {name: [] for name in tasks}
    for _round in range(rounds + 1):
        for name, task in tasks.items():
            gc.collect()
            start = time.process_time()
            elsewhere = task()
            spent = time.process_time() - start
            times[name].append(spent + (elsewhere if isinstance(elsewhere, float) else 0))
    seconds = {name: statistics.median(each[1:]) for name, each in times.items()}  # 0 warms up
    first = next(iter(seconds.values()))
    print(title)
    for name, each in seconds.items():
        print(f"  {name:22} {each * 1000:5.0f} ms {each / first:5.2f} ×", flush=True)


def measure(lab: Any) -> None:
    from benchmarks.entry_page import page_openers
    from tests.block import create_block
    from tests.factories import browser_of

    browser, block = browser_of(lab.engineer, "ru"), create_block(lab).traffic(background=True)
    both = {SMALL: three_points(lab, block), BLOCK: block}
    steady = {f"a room of {count}, thirds": steady_noise(lab, count, "third") for count in (3, 20)}
    savers = {name: cell_saver(lab, browser, each) for name, each in (both | steady).items()}
    compare("Saving a cell and fetching its result", savers, rounds=20)

    compare("The findings, after a pause", asking(browser, both, FINDINGS), rounds=5)
    compare("The entry page, on the server", asking(browser, both, PAGE), rounds=10)
    with page_openers(browser, both) as openers:
        compare("The entry page, until it takes typing in Chromium", openers, rounds=5)

    draft, locked = {"a draft": block}, {"locked": create_block(lab).traffic(background=True)}
    lab.submit(locked["locked"])
    opening = asking(browser, draft, PAGE, OPENING, FINDINGS) | asking(
        browser, locked, PAGE, OPENING
    )
    compare("A block's page, on the server", asking(browser, draft | locked, PAGE), rounds=15)
    compare("That, with all that it then asks for", opening, rounds=15)
    compare("Choosing another room", asking(browser, draft | locked, ROOM), rounds=15)


if __name__ == "__main__":
    with laboratory() as opened:
        measure(opened)
