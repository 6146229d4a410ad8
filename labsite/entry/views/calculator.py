from dataclasses import asdict
from typing import Any

from django.http import Http404, HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string

from labsite.accounts.access import SignedInRequest, allow
from labsite.accounts.roles import STAFF
from labsite.entry.calculator import Calculator, CalculatorForm
from labsite.methods.base.method import Method
from labsite.methods.registry import all_methods
from labsite.methods.wording.remarks import remarks_on
from labsite.methods.wording.working import render_working


def _calculators() -> dict[str, Method]:
    return {name: each for name, each in all_methods().items() if each.calculator is not None}


@allow(STAFF)
def index(request: SignedInRequest) -> HttpResponse:
    return render(request, "entry/calculators.html", {"methods": _calculators().values()})


@allow(STAFF)
def page(request: SignedInRequest, method: str) -> HttpResponse:
    """The page; and for its script, by POST, new results or the working of one figure."""
    definition = _calculators().get(method)
    if definition is None:
        raise Http404
    form = CalculatorForm(definition, request.POST or None)
    setup = form.setup()
    calculator = None if setup is None else Calculator(definition, setup, request.POST)
    evaluation = calculator.evaluation() if calculator else None
    if "path" in request.POST:
        return render_working(request, evaluation.result if evaluation else None, definition)

    context: dict[str, Any] = {"method": definition, "form": form, "calculator": calculator}
    if evaluation:
        context["report"] = evaluation.report()
        context["remarks"] = remarks_on(evaluation.findings, definition)
    if request.method != "POST":
        return render(request, "entry/calculator.html", context)
    return JsonResponse(
        {
            "results": render_to_string("entry/live/calculated.html", context),
            "errors": form.errors,
            "problems": [asdict(each) for each in calculator.problems] if calculator else [],
            "shape": calculator.shape() if calculator else None,
            "grids": render_to_string("entry/live/calculator_grids.html", context),
        }
    )
