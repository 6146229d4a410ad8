from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect

from labsite.accounts.access import SignedInRequest, allow
from labsite.accounts.roles import STAFF
from labsite.core.errors import Conflict
from labsite.measurements.opening import open_measurement
from labsite.methods.registry import fieldwork_of
from protocols.pdf.making import pdf_response
from protocols.printing.record import blank_record
from protocols.services.records import record_response
from protocols.views.contents import open_protocol


@allow(STAFF)
def filled(request: SignedInRequest, pk: int) -> HttpResponse:
    protocol = open_protocol(request, pk)
    try:
        return record_response(protocol)
    except Conflict as error:
        messages.error(request, error.messages[0])
        return redirect(protocol)


@allow(STAFF)
def blank(request: SignedInRequest, pk: int) -> HttpResponse:
    work = fieldwork_of(open_measurement(request, pk))
    return pdf_response(blank_record(work), f"blank-record-{pk}")
