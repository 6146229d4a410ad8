from django.http import HttpResponse
from django.shortcuts import render

from labsite.accounts.access import SignedInRequest, allow
from labsite.accounts.roles import STAFF
from labsite.projects.views.points import point_or_404
from protocols.dashboards.point_chart import date_chart
from protocols.dashboards.point_history import outcomes_of


@allow(STAFF)
def detail(request: SignedInRequest, pk: int) -> HttpResponse:
    point = point_or_404(request, pk)
    outcomes = outcomes_of(point)
    charts = [
        date_chart([each for each in outcomes if each.quantity == quantity])
        for quantity in sorted({each.quantity for each in outcomes})
    ]
    context = {"record": point, "outcomes": outcomes, "charts": charts}
    return render(request, "protocols/dashboards/point.html", context)
