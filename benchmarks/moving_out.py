"""A client's ZIP of 5000 protocols against one of 500, through `labsite serve` on SQLite.

A colleague saves meanwhile. Counts given as arguments take the place of these two.
"""

import http.client
import os
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import date
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from benchmarks.laboratory import laboratory
from tests.services.processes import Installation

COUNTS, PDF_BYTES = (500, 5000), 200_000


def fill(lab: Any, counts: list[int]) -> None:
    """Give each count a year, from 2000. The rows share one file, and are not logged."""
    from protocols.models import ExternalProtocol
    from tests.external.entering import PDF, enter_external

    first = enter_external(lab, PDF + os.urandom(PDF_BYTES), address="г. Примерск, ул. Мира, 1")
    alike = ExternalProtocol.objects.values().get(pk=first.pk) | {"id": None}
    for year, count in enumerate(counts, 2000):
        dated = alike | {"year": year, "issue_date": date(year, 1, 1)}
        ExternalProtocol.objects.bulk_create(
            ExternalProtocol(**dated | {"number": f"{n}/{year}", "sequence": n})
            for n in range(1, count + 1)
        )


def download(url: str, session: str, year: int) -> tuple[float, float, int]:
    """Return the seconds until the first byte and the last, and the size."""
    server, start = http.client.HTTPConnection(urlsplit(url).netloc), time.perf_counter()
    path = f"/protocols/zip/?date_from={year}-01-01&date_to={year}-12-31"
    server.request("GET", path, headers={"Cookie": f"sessionid={session}"})
    answer = server.getresponse()
    size, first = len(answer.read(1)), time.perf_counter() - start
    while piece := answer.read(1 << 20):
        size += len(piece)
    assert answer.status == 200
    return first, time.perf_counter() - start, size


def peak_megabytes(server_id: int) -> float:
    """Give the worker's peak of resident memory since the last call."""
    worker = Path("/proc", Path(f"/proc/{server_id}/task/{server_id}/children").read_text().strip())
    peak = int((worker / "status").read_text().partition("VmHWM:")[2].split()[0]) / 1024
    (worker / "clear_refs").write_text("5")
    return peak


def measure(lab: Any, counts: list[int]) -> None:
    from django.conf import settings

    from tests.factories import browser_of

    fill(lab, counts)
    session = browser_of(lab.client_user).cookies["sessionid"].value
    installation = Installation(settings.DATA_DIR)
    with installation.serving() as url, ThreadPoolExecutor(1) as reader:
        api = installation.api(url, "engineer")

        def save() -> float:
            time.sleep(0.1)
            start = time.perf_counter()
            api(f"clients/{lab.client.pk}/", {"contact_person": str(start)}, "PATCH")
            return time.perf_counter() - start

        download(url, session, 2000)  # a process's first answer is slow
        print(f"A save with no download: at most {max(save() for _time in range(20)):.2f} s")
        for year, count in enumerate(counts, 2000):
            peak_megabytes(installation.web.pid)
            zipping, saves = reader.submit(download, url, session, year), [save()]
            while not zipping.done():
                saves.append(save())
            first, last, size = zipping.result()
            peak = peak_megabytes(installation.web.pid)
            print(
                f"{count:6} PDFs, {size / 1e6:5.0f} MB: first byte {first:.2f} s, "
                f"last {last:.1f} s, peak {peak:.1f} MB, longest save {max(saves):.2f} s"
            )


if __name__ == "__main__":
    with laboratory() as opened:
        measure(opened, [int(each) for each in sys.argv[1:] or COUNTS])
