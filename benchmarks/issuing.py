"""From approval to a sealed PDF, against WeasyPrint alone; and how that grows with the job.

Name `releases`, `three_points`, `blocks` or `many_points` to run only those.
"""

import gc
import sys
from collections.abc import Callable
from datetime import timedelta
from operator import attrgetter
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any

from benchmarks.laboratory import laboratory, steady_noise
from benchmarks.releases import Release, side_by_side, write_the_blocks_rows
from benchmarks.timing import median_seconds

ROUNDS = 15
TURNS = 5  # of each release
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


def issuer(lab: Any, points: int, times: int, form: Any = None) -> tuple[Callable[[], None], str]:
    """A task that approves and issues one more protocol of so many points, and its HTML."""
    from protocols.printing.printout import Printout
    from protocols.services.issuing import issue
    from protocols.services.submission import submit_parts

    waiting = [
        submit_parts(lab.engineer, [steady_noise(lab, points)], "ru", "full", "verdict", form)
        for _time in range(times)
    ]
    html = Printout.of(lab.issue(steady_noise(lab, points))).document()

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
    from tests.protocols.own_forms import create_form

    def pdf_of(html: str) -> bytes:
        return HTML(string=html, url_fetcher=AssetFetcher()).write_pdf()

    task, html = issuer(lab, 3, ROUNDS + 1)
    plain = plain_tables(html)
    tasks = {"issue": task, "bare": lambda: pdf_of(html), "plain": lambda: pdf_of(plain)}
    tasks["own form"] = issuer(lab, 3, ROUNDS + 1, create_form(lab, "short"))[0]
    tasks["password"] = lambda: confirm_password(lab.manager, PASSWORD)
    gc.freeze()  # or scanning this process's own objects would count against the longer task
    seconds = median_seconds(tasks, ROUNDS)
    report("Approval to sealed PDF, against a bare render", seconds, "issue", "bare")
    seconds["accepted"] = seconds["issue"] - seconds["password"]
    report("The same, once the password is accepted", seconds, "accepted", "bare")
    report("That render, against its tables alone", seconds, "bare", "plain")
    report("A laboratory's form, against the default", seconds, "own form", "issue")


def releases(lab: Any) -> None:
    """The block, in this release, on a laboratory's own form, and in the earlier releases."""
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        now, last = Release(), Release.installed("1.1.0", folder / "source-1.1.0")
        first = Release.installed("1.0.0", folder / "source-1.0.0")
        now.run("submit_block", folder / "now")
        now.run("submit_block", folder / "own form", "short")
        last.run("submit_block", folder / "1.1.0")
        first.run("submit_block_in_three", folder / "1.0.0", write_the_blocks_rows(folder / "rows"))
        usual = {"now": now, "own form": now, "1.1.0": last}
        turns = [side_by_side(usual, folder) for _turn in range(TURNS - 1)]
        turns.append(side_by_side(usual | {"1.0.0": first}, folder))  # once, as it takes so long
    for name in turns[-1]:
        costs = sorted((turn[name] for turn in turns if name in turn), key=attrgetter("seconds"))
        print(f"The block in summary, {name}: {costs[len(costs) // 2]}")
    for name, baseline in (("now", "1.1.0"), ("now", "1.0.0"), ("own form", "now")):
        ratios = [turn[name].seconds / turn[baseline].seconds for turn in turns if baseline in turn]
        spread = f"{min(ratios):.2f}–{max(ratios):.2f}"
        print(f"{name} against {baseline}: {median(ratios):.2f} × ({spread})", flush=True)


def timed(lab: Any, title: str, measurements: list[Any], layout: Any) -> float:
    from django.conf import settings

    from protocols.services.submission import submit_parts

    submit_parts(lab.engineer, measurements, "ru", layout)
    cost = Release().cost_of_issuing(Path(settings.DATA_DIR))
    print(f"{title}, {layout}: {cost}", flush=True)
    return cost.seconds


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
    cases = {each.__name__: each for each in (releases, three_points, blocks, many_points)}
    with laboratory() as opened:
        for name in sys.argv[1:] or cases:
            cases[name](opened)
