"""The protocols that a failed verification puts in doubt."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from labsite.accounts.access import SignedInRequest, allow
from labsite.accounts.roles import STAFF
from labsite.instruments.models import Calibration
from protocols.models import Protocol


@allow(STAFF)
def in_doubt(request: SignedInRequest, pk: int) -> HttpResponse:
    failure = get_object_or_404(Calibration.objects.visible_to(request.user), pk=pk, passed=False)
    since, until = failure.span_of_doubt()
    protocols = Protocol.objects.visible_to(request.user).filter(instruments=failure.instrument)
    if since:
        protocols = protocols.filter(last_date__gte=since)
    if until:
        protocols = protocols.filter(first_date__lte=until)
    context = {
        "failure": failure,
        "since": since,
        "until": until,
        "protocols": protocols.not_returned().for_listing(),
    }
    return render(request, "protocols/sign_off/in_doubt.html", context)
