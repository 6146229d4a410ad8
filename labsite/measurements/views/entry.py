"""The page on which readings are typed, and what its script calls."""

from dataclasses import asdict, dataclass
from typing import Any

from django.core.exceptions import ValidationError
from django.http import Http404, HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST
from pydantic import Field

from calculations.documents import Model
from calculations.results import Verdict
from labsite.accounts.access import SignedInRequest, allow
from labsite.accounts.roles import STAFF
from labsite.measurements.evaluation import Evaluation, evaluate
from labsite.measurements.grid import grids_of
from labsite.measurements.services.readings import CellEdit, save_cells
from labsite.measurements.sheets import Sheet
from labsite.measurements.spreadsheet import results_workbook
from labsite.measurements.views.measurements import open_measurement
from labsite.measurements.wording import remarks_on
from labsite.measurements.working import render_working

MOST_CELLS_AT_ONCE = 5000
_LIVE_PARTS = ("tabs", "results", "findings")


class CellBatch(Model):
    sheet: str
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
        "method": work.measurement.definition,
        "sheet": sheet,
        "report": report,
        "remarks": remarks_on(evaluation.findings, work.measurement.definition),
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
    context = _live_context(evaluation, request.GET.get("sheet"))
    grids = grids_of(evaluation.work, context["sheet"]) if context["sheet"] else []
    return render(request, "measurements/readings.html", {**context, "grids": grids})


@allow(STAFF)
@require_POST
def cells(request: SignedInRequest, pk: int) -> JsonResponse:
    """Save cells. Answers with each one's outcome, and the parts of the page that they change."""
    measurement = open_measurement(request, pk)
    try:
        batch = CellBatch.model_validate_json(request.body)
    except ValueError:
        return JsonResponse({"error": _("That is too much to save at once.")}, status=400)
    try:
        outcomes = save_cells(request.user, measurement, batch.sheet, batch.cells)
    except ValidationError as error:
        return JsonResponse({"error": " ".join(error.messages)}, status=409)
    context = _live_context(evaluate(measurement), batch.sheet)
    parts = {
        part: render_to_string(f"measurements/live/{part}.html", context) for part in _LIVE_PARTS
    }
    return JsonResponse({"cells": [asdict(outcome) for outcome in outcomes], "parts": parts})


@allow(STAFF)
def working(request: SignedInRequest, pk: int) -> HttpResponse:
    measurement = open_measurement(request, pk)
    return render_working(request, evaluate(measurement).result, measurement.definition)


@allow(STAFF)
def workbook(request: SignedInRequest, pk: int) -> HttpResponse:
    measurement = open_measurement(request, pk)
    evaluation = evaluate(measurement)
    report = evaluation.report()
    if report is None:
        raise Http404
    titles = [str(measurement), f"{measurement.project} · {measurement.project.client}"]
    remarks = remarks_on(evaluation.findings, measurement.definition)
    return results_workbook(
        f"measurement-{pk}", [*titles, _("Working figures, not a protocol.")], report, remarks
    )
