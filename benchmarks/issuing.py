"""From approval to a sealed PDF, against WeasyPrint alone; and how that grows with the points."""

import gc
import resource
from collections.abc import Callable
from typing import Any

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
    from protocols.printout import Printout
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
    from protocols.renderer import AssetFetcher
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


def many_points(lab: Any) -> None:
    seconds = median_seconds({str(n): issuer(lab, n, 3)[0] for n in (10, 100)}, rounds=2)
    report("100 points, against 10", seconds, "100", "10")
    print(f"Peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024} MB")


if __name__ == "__main__":
    with laboratory() as opened:
        three_points(opened)
        many_points(opened)
