from django.http import HttpResponse
from django.shortcuts import render

from labsite.accounts.access import SignedInRequest, allow
from labsite.accounts.roles import STAFF
from labsite.projects.views.points import point_or_404
from protocols.dashboards.point_chart import date_chart
from protocols.dashboards.point_history import QUANTITIES, outcomes_of


@allow(STAFF)
def detail(request: SignedInRequest, pk: int) -> HttpResponse:
    point = point_or_404(request, pk)
    outcomes = outcomes_of(point)
    by_quantity = ([each for each in outcomes if each.quantity == name] for name in QUANTITIES)
    charts = [date_chart(own) for own in by_quantity if own]
    context = {"record": point, "outcomes": outcomes, "charts": charts}
    return render(request, "protocols/dashboards/point.html", context)
