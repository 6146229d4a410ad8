"""Many people typing readings at once, against a real server: `postgresql` or `sqlite`."""

import http.client
import json
import random
import statistics
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from urllib.parse import urlsplit
from uuid import uuid4

from benchmarks.laboratory import laboratory, steady_noise
from tests.services.processes import Installation, postgresql
from tests.services.production import Production

SECONDS = 60
PEOPLE = {"postgresql": 50, "sqlite": 10}
CSRF_TOKEN = "a" * 32


class Typist:
    """Types a cell every second or two, and fetches the results, as the page does.

    Two of them share each measurement, a point each.
    """

    def __init__(self, user, measurement, point) -> None:
        from tests.factories import browser_of

        self.user, self.measurement, self.point = user, measurement, point
        session = browser_of(user).cookies["sessionid"].value
        self.headers = {
            "Cookie": f"sessionid={session}; csrftoken={CSRF_TOKEN}",
            "X-CSRFToken": CSRF_TOKEN,
            "Content-Type": "application/json",
        }
        self.typed: dict[tuple[int, str], float] = {}
        self.waits: list[float] = []
        self.errors = 0

    def ask(self, address: str, route: str, body: dict | None = None) -> dict:
        server = http.client.HTTPConnection(address, timeout=30)
        path = f"/measurements/{self.measurement.pk}/{route}"
        server.request("POST" if body else "GET", path, body and json.dumps(body), self.headers)
        answer = server.getresponse()
        self.errors += answer.status != 200
        return json.load(answer) if answer.status == 200 else {}

    def type(self, address: str) -> None:
        from calculations.noise.documents import NOISE_BANDS

        chance, sheet = random.Random(self.user.pk), f"{self.point.pk}-day"
        cells = ((row, band) for row in range(4, 99) for band in NOISE_BANDS["octave"])
        end = time.monotonic() + SECONDS
        while time.monotonic() < end:
            time.sleep(chance.uniform(1, 2))
            (row, band), level = next(cells), chance.randrange(200, 600) / 10
            cell = {"sheet": sheet, "role": "source", "position": row, "column": f"octaves.{band}"}
            edit = {**cell, "label": band, "text": str(level), "was": ""}
            start = time.perf_counter()
            self.ask(address, "cells/", {"id": uuid4().hex, "user": self.user.pk, "cells": [edit]})
            self.waits.append(time.perf_counter() - start)
            self.typed[row, band] = level
            self.ask(address, f"results/?sheet={sheet}&scope=room")

    def cells_lost(self) -> int:
        rows = self.measurement.readings.filter(point=self.point, role="source")
        stored = {
            (row.position, band): level for row in rows for band, level in row.octaves.items()
        }
        return sum(stored.get(cell) != level for cell, level in self.typed.items())


def main(database: str, stack: ExitStack) -> None:
    url = stack.enter_context(postgresql(durable=True)).url if database == "postgresql" else ""
    lab = stack.enter_context(laboratory(url))
    from django.conf import settings

    typists = []
    for pair in range(PEOPLE[database] // 2):
        measurement = steady_noise(lab, 3)
        for point in measurement.points.all()[:2]:
            user = lab.create_user(f"user{pair}-{point.pk}", is_engineer=True, post="Инженер")
            typists.append(Typist(user, measurement, point))
    installation = Production(settings.DATA_DIR, url) if url else Installation(settings.DATA_DIR)
    with installation.serving() as site, ThreadPoolExecutor(len(typists)) as pool:
        list(pool.map(lambda typist: typist.type(urlsplit(site).netloc), typists))
    installation.run("check_integrity")
    waits = [wait for typist in typists for wait in typist.waits]
    errors, lost = sum(each.errors for each in typists), sum(each.cells_lost() for each in typists)
    median, p95 = (statistics.quantiles(waits, n=20)[index] * 1000 for index in (9, 18))
    print(f"{len(typists)} people on {database}: {len(waits)} cells, {errors} errors, {lost} lost")
    print(f"Saving a cell: median {median:.0f} ms, p95 {p95:.0f} ms")


if __name__ == "__main__":
    with ExitStack() as resources:
        main(sys.argv[1], resources)
