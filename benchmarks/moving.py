"""Moves made-up protocols in and downloads them again, while a colleague saves cells.

Peaks of memory are given for each of the server's processes, the master's first.
"""

import random
import re
import statistics
import time
from argparse import ArgumentParser
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from datetime import date, timedelta
from html import unescape
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Event
from urllib.parse import urlencode
from zipfile import ZIP_DEFLATED, ZipFile

from benchmarks.big_job_site import Data, Site, serving
from benchmarks.releases import Release
from tests.services.processes import postgresql

PAGE, MOVING_OUT = "/protocols/move-in/", "/protocols/zip/?q=scan"
PAUSE, IDLE_SECONDS = 0.05, 5


def scan(number: int, kilobytes: int) -> bytes:
    """Like a real scan, it cannot be packed any smaller."""
    return b"%PDF-1.4\n" + random.Random(number).randbytes(kilobytes * 1024)


def made_up_zip(count: int, kilobytes: int) -> bytes:
    rows = ["Number;Date;Client;Subject"]
    with ZipFile(content := BytesIO(), "w", ZIP_DEFLATED, compresslevel=1) as archive:
        for number in range(1, count + 1):
            day = date(2024, 1, 1) + timedelta(days=365 * number // count)
            rows.append(f"{number}/2024;{day};Example {number % 100};A made-up scan")
            archive.writestr(f"2024/Протокол {number}-2024.pdf", scan(number, kilobytes))
        archive.writestr("register.csv", "\n".join(rows))
    return content.getvalue()


def preview(site: Site, archive: bytes) -> str:
    head = b'--part\r\nContent-Disposition: form-data; name="pdfs"; filename="old.zip"\r\n\r\n'
    body, kind = (
        b"".join([head, archive, b"\r\n--part--\r\n"]),
        "multipart/form-data; boundary=part",
    )
    return site.ask("manager", "POST", PAGE, body, kind).decode()


def agree(site: Site, page: str) -> None:
    answers = dict(re.findall(r'name="(previewed|kept)" value="([\w-]+)"', page))
    (table,) = re.findall(r"<textarea[^>]*>\n(.*)</textarea>", page, re.S)
    body = urlencode(answers | {"table": unescape(table)}).encode()
    site.ask("manager", "POST", PAGE, body, "application/x-www-form-urlencoded")


def differing(moved_out: bytes, count: int, kilobytes: int) -> int:
    """Count the protocols that are missing, changed or there twice."""
    with ZipFile(BytesIO(moved_out)) as archive:
        names = [each for each in archive.namelist() if each.endswith(".pdf")]
        numbers = {int(re.findall(r"(\d+)-2024", name)[-1]): name for name in names}
        same = sum(archive.read(name) == scan(n, kilobytes) for n, name in numbers.items())
    return max(count, len(names)) - same


@contextmanager
def saving(site: Site) -> Iterator[list[float]]:
    """Give how long each of the colleague's saves took during the block. None may fail."""
    waits, is_over = list[float](), Event()

    def keep_saving() -> None:
        while not is_over.is_set():
            start = time.perf_counter()
            site.save_a_cell()
            waits.append(time.perf_counter() - start)
            is_over.wait(PAUSE)

    with ThreadPoolExecutor(1) as pool:
        colleague = pool.submit(keep_saving)
        try:
            yield waits
        finally:
            is_over.set()
    colleague.result()


@contextmanager
def timed(name: str, site: Site, idle: list[float]) -> Iterator[None]:
    site.forget_peaks()
    start = time.perf_counter()
    with saving(site) as waits:
        yield
    median, longest = statistics.median(waits) / statistics.median(idle), max(waits) / max(idle)
    print(
        f"  {name:9}{time.perf_counter() - start:5.1f} s; saves against idle: median {median:.1f} ×"
        f", longest {longest:.1f} × ({max(waits):.2f} s); peaks {site.peaks()} MB"
    )


def run(site: Site, count: int, kilobytes: int) -> None:
    archive = made_up_zip(count, kilobytes)
    site.forget_peaks()
    with saving(site) as idle:
        time.sleep(IDLE_SECONDS)
    print(
        f"{count} protocols, {len(archive) >> 20} MB. Saves on the idle server: median "
        f"{statistics.median(idle):.3f} s, longest {max(idle):.3f} s; "
        f"peaks {site.peaks()} MB"
    )
    with timed("preview", site, idle):
        page = preview(site, archive)
    with timed("move in", site, idle):
        agree(site, page)
    with timed("again", site, idle):
        agree(site, page := preview(site, archive))
    with timed("move out", site, idle):
        moved_out = site.ask("manager", "GET", MOVING_OUT)
    assert f"Here already: {count}." in page, "the second time would add something"
    assert not (wrong := differing(moved_out, count, kilobytes)), f"{wrong} are not as they were"
    print(f"All {count} came back byte for byte, and the second time added nothing.")


if __name__ == "__main__":
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("database", choices=["sqlite", "postgresql"])
    parser.add_argument("--count", type=int, default=500)
    parser.add_argument("--kilobytes", type=int, default=600, help="the size of each PDF")
    options = parser.parse_args()
    with ExitStack() as stack:
        is_on_postgresql = options.database == "postgresql"
        url = stack.enter_context(postgresql(durable=True)).url if is_on_postgresql else ""
        data = Data(Path(stack.enter_context(TemporaryDirectory()), "moving"), url)
        site = stack.enter_context(serving(Release(), data, data.set_up(Release())))
        run(site, options.count, options.kilobytes)
