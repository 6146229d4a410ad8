"""The page on which readings are typed, and what its script calls."""

from dataclasses import asdict, dataclass
from typing import Any
from uuid import UUID, uuid4

from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST
from pydantic import Field

from calculations.documents import Model
from calculations.results import Verdict
from labsite.accounts.access import SignedInRequest, allow
from labsite.accounts.roles import STAFF
from labsite.entry.page_grids import Layouts, blank_grid, stored_texts
from labsite.entry.results_workbook import results_workbook
from labsite.entry.services.cells import CellEdit, save_cells
from labsite.measurements.opening import open_measurement
from labsite.methods.base.sheets import Sheet
from labsite.methods.evaluation import Evaluation, evaluate
from labsite.methods.registry import method_of
from labsite.methods.wording.remarks import remarks_on
from labsite.methods.wording.working import render_working

MOST_CELLS_AT_ONCE = 1000
_LIVE_PARTS = ("tabs", "results", "findings")


class CellBatch(Model):
    id: str = Field(pattern=r"^[0-9a-f]{32}$")
    user: int
    cells: list[CellEdit] = Field(max_length=MOST_CELLS_AT_ONCE)


@dataclass(frozen=True)
class Tab:
    sheet: Sheet
    verdict: Verdict | None
    is_incomplete: bool


def _live_context(evaluation: Evaluation, sheet_key: str | None) -> dict[str, Any]:
    work = evaluation.work
    sheet = work.sheet(sheet_key) or next(iter(work.sheets), None)
    report, blocks = evaluation.report(sheet), evaluation.blocks
    return {
        "record": work.measurement,
        "method": method_of(work.measurement),
        "sheet": sheet,
        "report": report,
        "remarks": remarks_on(evaluation.findings, method_of(work.measurement)),
        "tabs": [
            Tab(
                each,
                report.verdict_of(each) if report else None,
                any(map(each.is_place_of, blocks)),
            )
            for each in work.sheets
        ],
    }


@allow(STAFF)
def readings(request: SignedInRequest, pk: int) -> HttpResponse:
    evaluation = evaluate(open_measurement(request, pk))
    work, layouts = evaluation.work, Layouts.of(evaluation.work)
    context = _live_context(evaluation, request.GET.get("sheet"))
    site = next(iter(work.site_sheets), None)
    entry = {
        "loading": uuid4(),
        "path": request.path,
        "url": reverse("measurement-cells", args=[pk]),
        "title": f"{work.measurement} · {work.measurement.project}",
        "locked": work.measurement.locked,
        "zone": work.measurement.project.time_zone,
        "sheets": layouts.sheets,
        "stored": stored_texts(work),
    }
    return render(
        request,
        "entry/readings.html",
        {
            **context,
            "entry": entry,
            "layouts": layouts.distinct,
            "site": site and blank_grid(site.blocks[0]),
        },
    )


@allow(STAFF)
@require_POST
def cells(request: SignedInRequest, pk: int) -> JsonResponse:
    measurement = open_measurement(request, pk)
    try:
        batch = CellBatch.model_validate_json(request.body)
    except ValueError:
        return JsonResponse({"error": _("That is too much to save at once.")}, status=400)
    if batch.user != request.user.pk:  # the log must not name whoever signed in next
        raise PermissionDenied
    outcomes = save_cells(request.user, measurement, UUID(batch.id), batch.cells)
    return JsonResponse({"cells": [asdict(outcome) for outcome in outcomes]})


@allow(STAFF)
def results(request: SignedInRequest, pk: int) -> JsonResponse:
    """The parts of the page that a saved cell changes."""
    context = _live_context(evaluate(open_measurement(request, pk)), request.GET.get("sheet"))
    return JsonResponse(
        {part: render_to_string(f"entry/live/{part}.html", context) for part in _LIVE_PARTS}
    )


@allow(STAFF)
def working(request: SignedInRequest, pk: int) -> HttpResponse:
    measurement = open_measurement(request, pk)
    return render_working(request, evaluate(measurement).result, method_of(measurement))


@allow(STAFF)
def workbook(request: SignedInRequest, pk: int) -> HttpResponse:
    measurement = open_measurement(request, pk)
    evaluation = evaluate(measurement)
    report = evaluation.report()
    if report is None:
        raise Http404
    titles = [str(measurement), f"{measurement.project} · {measurement.project.client}"]
    remarks = remarks_on(evaluation.findings, method_of(measurement))
    return results_workbook(
        f"measurement-{pk}", [*titles, _("Working figures, not a protocol.")], report, remarks
    )
