"""A time history's page."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from labsite.accounts.access import SignedInRequest, allow
from labsite.accounts.roles import STAFF
from labsite.measurements.models import TimeHistory
from labsite.measurements.opening import open_measurement


@allow(STAFF)
def page(request: SignedInRequest, pk: int) -> HttpResponse:
    history = get_object_or_404(TimeHistory.objects.visible_to(request.user), pk=pk)
    record = open_measurement(request, history.measurement_id)
    return render(request, "histories/page.html", {"history": history, "record": record})
