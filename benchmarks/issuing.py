"""From approval to a sealed PDF, against WeasyPrint alone; and how that grows with the job.

Name `three_points`, `blocks` or `many_points` to run only those.
"""

import gc
import logging
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from datetime import timedelta
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import django

from benchmarks.laboratory import laboratory, steady_noise
from benchmarks.timing import median_seconds

ROUNDS = 15
PLAIN_STYLE = """
@page { size: A4; margin: 16mm 14mm 20mm 22mm }
html { font: 9.7pt "Liberation Serif" }
table { width: 100%; margin-bottom: 1em; border-collapse: collapse; table-layout: fixed }
td { border: 0.5pt solid #000 }
"""


def plain_tables(html: str) -> str:
    """The same tables with the same text, and nothing else."""
    import lxml.html

    def cells(row: Any) -> str:
        return "".join(f"<td>{cell.text_content()}</td>" for cell in row)

    tables = (
        "<table>" + "".join(f"<tr>{cells(row)}</tr>" for row in table.iter("tr")) + "</table>"
        for table in lxml.html.fromstring(html).iter("table")
    )
    return f"<style>{PLAIN_STYLE}</style>{''.join(tables)}"


def issuer(lab: Any, points: int, times: int) -> tuple[Callable[[], None], str]:
    """A task that approves and issues one more protocol of so many points, and its HTML."""
    from protocols.printing.printout import Printout
    from protocols.services.issuing import issue

    waiting = [lab.submit(steady_noise(lab, points)) for _time in range(times)]
    html = Printout.of(lab.approve(lab.submit(steady_noise(lab, points)))).document()

    def approve_and_issue() -> None:
        protocol = lab.approve(waiting.pop())
        issue(protocol.pk)
        protocol.refresh_from_db(fields=["status"])
        assert protocol.has_pdf

    return approve_and_issue, html


def report(title: str, seconds: dict[str, float], name: str, baseline: str) -> None:
    ratio = seconds[name] / seconds[baseline]
    print(f"{title}: {seconds[name]:.2f} s against {seconds[baseline]:.2f} s, {ratio:.2f} ×")


def three_points(lab: Any) -> None:
    from weasyprint import HTML

    from labsite.accounts.passwords import confirm_password
    from protocols.pdf.renderer import AssetFetcher
    from tests.factories import PASSWORD

    def pdf_of(html: str) -> bytes:
        return HTML(string=html, url_fetcher=AssetFetcher()).write_pdf()

    task, html = issuer(lab, 3, ROUNDS + 1)
    plain = plain_tables(html)
    tasks = {"issue": task, "bare": lambda: pdf_of(html), "plain": lambda: pdf_of(plain)}
    tasks["password"] = lambda: confirm_password(lab.manager, PASSWORD)
    gc.freeze()  # or scanning this process's own objects would count against the longer task
    seconds = median_seconds(tasks, ROUNDS)
    report("Approval to sealed PDF, against a bare render", seconds, "issue", "bare")
    seconds["accepted"] = seconds["issue"] - seconds["password"]
    report("The same, once the password is accepted", seconds, "accepted", "bare")
    report("That render, against its tables alone", seconds, "bare", "plain")


def cost_of(task: Callable[[], object]) -> tuple[float, int]:
    """CPU seconds, and this process's peak in MB: `getrusage` would count its parent's."""
    start = time.process_time()
    task()
    status = Path("/proc/self/status").read_text()
    return time.process_time() - start, int(status.partition("VmHWM:")[2].split()[0]) // 1024


def as_the_server(protocol_id: int) -> tuple[float, int]:
    django.setup()
    from labsite.accounts.models import User
    from protocols.models import Protocol
    from protocols.services.sign_off import approve
    from tests.factories import PASSWORD

    manager = User.objects.get(is_manager=True)
    return cost_of(lambda: approve(manager, Protocol.objects.get(pk=protocol_id), PASSWORD))


def as_the_worker(protocol_id: int) -> tuple[float, int]:
    django.setup()
    from protocols.pdf.making import render_pdf
    from protocols.sealing import seal  # noqa: F401  (a running worker has it loaded)
    from protocols.services.issuing import issue

    logging.getLogger("protocols").setLevel(logging.WARNING)
    render_pdf("<p>Warm</p>")
    return cost_of(lambda: issue(protocol_id))


def timed(lab: Any, title: str, measurements: list[Any], layout: Any) -> float:
    """From approval to the stored PDF, each step in a fresh process."""
    import pypdfium2

    from protocols.services.submission import submit_parts

    protocol = submit_parts(lab.engineer, measurements, "ru", layout)
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        approving, server = pool.submit(as_the_server, protocol.pk).result()
        issuing, worker = pool.submit(as_the_worker, protocol.pk).result()
    protocol.refresh_from_db(fields=["pdf"])
    print(
        f"{title}, {layout}: {len(pypdfium2.PdfDocument(protocol.pdf.path))} pages;",
        f"approval {approving:.1f} s and {server} MB, the PDF {issuing:.1f} s and {worker} MB",
        flush=True,
    )
    return approving + issuing


def blocks(lab: Any) -> None:
    """One building, measured afresh each week."""
    from tests.block import create_block

    block = create_block(lab)

    def noise(weeks: int) -> list[Any]:
        measurements = []
        for _week in range(weeks):
            block.first_day += timedelta(weeks=1)
            instruments = [lab.meter, lab.calibrator]
            block.visits = [block._add_visit(day, instruments) for day in range(4)]
            measurements += [block.traffic(), block.lift(), block.ventilation()]
        return measurements

    seconds = {
        "summary": timed(lab, "The block", noise(1), "summary"),
        "full": timed(lab, "The block", noise(1), "full"),
        "ten": timed(lab, "Ten blocks", noise(10), "summary"),
    }
    report("The block in summary, against full", seconds, "summary", "full")
    report("Ten blocks, against one", seconds, "ten", "summary")


def tables(lab: Any, count: int) -> Any:
    """One point of `steady_noise`, copied: entering each reading in turn would take minutes."""
    from django.db import transaction

    from labsite.audit.services import write
    from labsite.measurements.models import Reading
    from labsite.methods.evaluation import evaluate

    with transaction.atomic():
        measurement = steady_noise(lab, 1)
        first, readings = measurement.points.get(), list(measurement.readings.all())
        others = [lab.create_point(measurement.project) for _point in range(1, count)]
        lab.change(measurement, points=[first, *others])
        copied = ("period", "role", "position", "duration", "levels", "octaves")
        for number, point in enumerate(others, 1):
            for each in readings:
                values = {name: getattr(each, name) for name in copied}
                later = timedelta(days=number // 40, minutes=15 * (number % 40))  # by day
                values["start"] = each.start and each.start + later
                write(lab.engineer, Reading(measurement=measurement, point=point), values)
    reasons = dict.fromkeys(evaluate(measurement).deviation_keys, "Made up")
    return lab.change(measurement, reasons=reasons)


def many_points(lab: Any) -> None:
    seconds = {str(n): timed(lab, f"{n} tables", [tables(lab, n)], "full") for n in (40, 400)}
    report("400 tables, against 40", seconds, "400", "40")


if __name__ == "__main__":
    cases = {each.__name__: each for each in (three_points, blocks, many_points)}
    with laboratory() as opened:
        for name in sys.argv[1:] or cases:
            cases[name](opened)
