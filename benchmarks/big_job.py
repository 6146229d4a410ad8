"""One user's big job, while a colleague saves cells and a client downloads, in two releases."""

import re
import time
from argparse import ArgumentParser
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from copy import deepcopy
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Event
from typing import Any

from benchmarks.big_building import Building
from benchmarks.big_job_site import Data, Refused, Site, serving
from benchmarks.releases import Release
from tests.services.processes import PASSWORD, postgresql

EARLIER = "1.1.0"
TIMEOUT = 30  # seconds after which a site on its usual settings gives up
PAUSE = 0.2  # seconds between each other person's requests
WAIT_AIM, TIME_AIM, MEMORY_AIM = 0.1, 0.2, 400
POSITION = {"height": "1.2", "wall_distance": "1.5", "window_distance": "2", "confirmed": "on"}


@dataclass
class Waits:
    longest: float = 0
    errors: int = 0

    def repeat(self, request: Callable[[], None], is_over: Event) -> None:
        while not is_over.is_set():
            start, has_failed = time.perf_counter(), False
            try:
                request()
            except (Refused, OSError):
                has_failed = True
            seconds = time.perf_counter() - start
            self.longest = max(self.longest, seconds)
            self.errors += has_failed or seconds > TIMEOUT
            is_over.wait(PAUSE)


@dataclass
class Step:
    seconds: float = 0
    cell: Waits = field(default_factory=Waits)
    download: Waits = field(default_factory=Waits)
    peaks: list[int] = field(default_factory=list)

    @property
    def longest_wait(self) -> float:
        return max(self.cell.longest, self.download.longest)

    @property
    def errors(self) -> int:
        return self.cell.errors + self.download.errors

    def __str__(self) -> str:
        return (
            f"{self.seconds:6.1f} s; longest wait: a cell {self.cell.longest:6.2f} s, a download "
            f"{self.download.longest:6.2f} s; errors {self.errors}; "
            f"peaks {', '.join(map(str, self.peaks))} MB"
        )


class Job:
    """The same requests go to either release. What is outside `_timed` only sets a step up."""

    def __init__(self, building: Building) -> None:
        self.building = building
        self.steps: dict[str, Step] = {}

    @contextmanager
    def _timed(self, name: str, site: Site) -> Iterator[None]:
        step, is_over = Step(), Event()
        site.forget_peaks()
        with ThreadPoolExecutor(2) as pool:
            others = [
                pool.submit(step.cell.repeat, site.save_a_cell, is_over),
                pool.submit(step.download.repeat, site.download, is_over),
            ]
            start = time.perf_counter()
            try:
                yield
            finally:
                step.seconds, step.peaks = time.perf_counter() - start, site.peaks()
                is_over.set()
        for each in others:
            each.result()
        self.steps[name] = step
        print(f"  {name:8}{step}", flush=True)

    def paste(self, site: Site, *, has_a_preview: bool) -> None:
        path = f"/projects/{site.known['project']}/rooms/paste/"
        answers = {"table": self.building.list_of_rooms(), **POSITION}
        if has_a_preview:
            with self._timed("preview", site):
                page = site.send_form(path, answers)
            (answers["previewed"],) = re.findall(r'name="previewed" value="(\w+)"', page)
        with self._timed("paste", site):
            assert not site.send_form(path, answers)

    def describe_the_measurement(self, site: Site) -> None:
        known, building = site.known, self.building
        on_site = {
            "project": known["project"],
            "staff": [known["engineer"]["id"]],
            "instruments": known["instruments"],
            **{"calibration_before": 94.0, "calibration_after": 94.1},
        }
        spans = (
            {"started_at": start.isoformat(), "ended_at": end.isoformat()}
            for start, end in building.visits()
        )
        first_pasted = known["last_point"] + 1
        character = "steady" if building.with_octaves else "fluctuating"
        details = {
            "project": known["project"],
            "method": "noise",
            "sources": "Вентиляция",
            "setup": {"character": character, "periods": ["day", "night"]},
            "reasons": {"too_few_points.room": "В последнем помещении хватило двух точек"},
            "limits": known["limits"],
            "points": [first_pasted + each for each in range(building.measured_points)],
            "visits": [site.api("POST", "visits/", on_site | span)["id"] for span in spans],
        }
        self.measurement = site.api("POST", "measurements/", details)["id"]

    def import_readings(self, site: Site) -> None:
        table = self.building.table_of_readings()
        with self._timed("upload", site):
            self.file = site.upload(self.measurement, table)["id"]
            if self._once_read(site) == "question":  # about the spectra
                site.api("POST", f"meter-files/{self.file}/answer/", {"weighting": "Z"})
            assert self._once_read(site) == "ready"
        with self._timed("import", site):
            made = site.api("POST", f"measurements/{self.measurement}/import/", {"surplus": True})
        assert len(made["readings"]) == self.building.readings

    def _once_read(self, site: Site) -> str:
        while (status := site.api("GET", f"meter-files/{self.file}/")["status"]) == "reading":
            time.sleep(PAUSE)
        return str(status)

    def submit_and_approve(self, site: Site) -> None:
        asked = {"measurements": [self.measurement], "layout": "summary"}
        with self._timed("submit", site):
            protocol = site.api("POST", "protocols/", asked)["id"]
        with self._timed("approve", site):
            route, answer = f"protocols/{protocol}/approve/", {"password": PASSWORD}
            assert site.api("POST", route, answer, "manager")["number"]

    def correct_the_zone_and_undo(self, site: Site) -> None:
        with self._timed("zone", site):
            site.api("PATCH", f"projects/{site.known['project']}/", {"time_zone": "Asia/Omsk"})
        with self._timed("undo", site):
            undone = site.api("POST", f"meter-files/{self.file}/undo/", {})
        assert undone["deleted"] == self.building.readings


def run(release: Release, data: Data, building: Building, *, is_brief: bool) -> dict[str, Step]:
    """Approval starts a PDF and locks the readings, so the corrections are made on a copy."""
    job, known = Job(building), data.set_up(release)
    with serving(release, data, known) as site:
        job.paste(site, has_a_preview=release == Release())
        job.describe_the_measurement(site)
        job.import_readings(site)
    if not is_brief:
        with serving(release, data.copy(), deepcopy(known)) as site:
            job.correct_the_zone_and_undo(site)
    with serving(release, data, known) as site:
        job.submit_and_approve(site)
    return job.steps


def _against(title: str, figure: float, aim: float, unit: str = "×") -> None:
    print(f"{title}: {figure:.3g} {unit}, aim {aim}: {'met' if figure <= aim else 'MISSED'}")


def compare(then: dict[str, Step], now: dict[str, Step]) -> None:
    print(f"This release against {EARLIER}: time, and the others' longest wait")
    for name, was in then.items():
        time_ratio, wait_ratio = now[name].seconds / was.seconds, now[name].longest_wait
        print(f"  {name:8}{time_ratio:6.2f} × {wait_ratio / was.longest_wait:6.3f} ×")
    longest = [max(each.longest_wait for each in steps.values()) for steps in (then, now)]
    _against("The longest wait of all", longest[1] / longest[0], WAIT_AIM)
    _against("Errors", sum(each.errors for each in now.values()), 0, "in all")
    _against("Adding the rooms", now["paste"].seconds / then["paste"].seconds, TIME_AIM)
    previewed = now["preview"].seconds + now["paste"].seconds
    _against("The same, with their preview", previewed / then["paste"].seconds, TIME_AIM)
    _against("The import", now["import"].seconds / then["import"].seconds, TIME_AIM)
    _against("The largest process", max(max(each.peaks) for each in now.values()), MEMORY_AIM, "MB")


def _options() -> Any:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("database", choices=["sqlite", "postgresql"])
    parser.add_argument("size", type=float, nargs="?", default=1, help="1 is the stated limits")
    parser.add_argument("--brief", action="store_true", help="leave out the zone and the undoing")
    parser.add_argument("--octaves", action="store_true", help="give each reading a spectrum")
    parser.add_argument("--alone", action="store_true", help=f"leave out release {EARLIER}")
    options = parser.parse_args()
    if options.octaves and options.database != "sqlite":
        parser.error("--octaves needs sqlite: only there does the server itself read a long file")
    return options


def main(options: Any, stack: ExitStack) -> None:
    folder = Path(stack.enter_context(TemporaryDirectory()))
    is_on_postgresql = options.database == "postgresql"
    url = stack.enter_context(postgresql(durable=True)).url if is_on_postgresql else ""
    building = Building(options.size, options.octaves)
    print(
        f"{building.rooms} rooms; {building.readings} readings at {building.measured_points} "
        f"points; on {options.database}\nThis release"
    )
    now = run(Release(), Data(folder / "now", url), building, is_brief=options.brief)
    if not options.alone:
        print(f"Release {EARLIER}")
        earlier = Release.installed(EARLIER, folder / "source")
        compare(run(earlier, Data(folder / "earlier", url), building, is_brief=options.brief), now)


if __name__ == "__main__":
    with ExitStack() as resources:
        main(_options(), resources)
