from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.http import FileResponse, Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from labsite.accounts.access import SignedInRequest, allow
from labsite.accounts.roles import MANAGERS, READERS, STAFF
from labsite.core.errors import Conflict
from labsite.core.files import download
from labsite.core.listing import render_list
from labsite.core.search import Filters
from labsite.measurements.working import render_working
from protocols.filters import ClientsProtocolFilters, ProtocolFilters
from protocols.forms import ApprovalForm, ReturnForm
from protocols.models import Protocol, Status
from protocols.pdf import draft_response
from protocols.printout import Printout
from protocols.register import register_workbook
from protocols.services import sign_off


def _protocol(request: SignedInRequest, pk: int) -> Protocol:
    return get_object_or_404(Protocol.objects.visible_to(request.user).defer("snapshot"), pk=pk)


def _register(request: SignedInRequest) -> tuple[QuerySet[Protocol], type[Filters]]:
    filters = ProtocolFilters if request.user.is_lab_staff else ClientsProtocolFilters
    return Protocol.objects.visible_to(request.user).for_listing(), filters


@allow(READERS)
def index(request: SignedInRequest) -> HttpResponse:
    return render_list(request, "protocols/protocols.html", *_register(request))


@allow(READERS)
def workbook(request: SignedInRequest) -> HttpResponse:
    protocols, filters = _register(request)
    return register_workbook(filters(request.GET, protocols, request=request).qs)


@allow(READERS)
def detail(request: SignedInRequest, pk: int) -> HttpResponse:
    protocol = _protocol(request, pk)
    if not request.user.is_lab_staff:
        return render(request, "protocols/for_client.html", {"protocol": protocol})
    return _staff_page(request, protocol)


def _staff_page(request: SignedInRequest, protocol: Protocol, **forms: Any) -> HttpResponse:
    context = {
        "protocol": protocol,
        "printout": Printout.of(protocol),
        "objection": sign_off.objection_to_approver(request.user, protocol),
        "next_in_queue": Protocol.objects.visible_to(request.user)
        .for_listing()
        .filter(status=Status.SUBMITTED)
        .exclude(pk=protocol.pk)
        .last(),
        "approval_form": ApprovalForm(),
        "return_form": ReturnForm(),
    }
    return render(request, "protocols/protocol.html", context | forms)


def _decide(request: SignedInRequest, pk: int, name: str, form: Any, service: Any) -> HttpResponse:
    protocol = _protocol(request, pk)
    if form.is_valid():
        try:
            service(request.user, protocol, **form.cleaned_data)
        except Conflict as error:
            messages.error(request, " ".join(error.messages))
        except ValidationError as error:
            form.show_refusal(error)
    return _staff_page(request, protocol, **{name: form}) if form.errors else redirect(protocol)


@allow(MANAGERS)
@require_POST
def approve(request: SignedInRequest, pk: int) -> HttpResponse:
    return _decide(request, pk, "approval_form", ApprovalForm(request.POST), sign_off.approve)


@allow(MANAGERS)
@require_POST
def send_back(request: SignedInRequest, pk: int) -> HttpResponse:
    return _decide(request, pk, "return_form", ReturnForm(request.POST), sign_off.return_protocol)


@allow(STAFF)
def progress(request: SignedInRequest, pk: int) -> HttpResponse:
    protocol = _protocol(request, pk)
    if not protocol.number:
        raise Http404
    return render(request, "protocols/progress.html", {"protocol": protocol})


@allow(STAFF)
@require_POST
def retry(request: SignedInRequest, pk: int) -> HttpResponse:
    protocol = _protocol(request, pk)
    sign_off.retry_render(request.user, protocol)
    messages.success(request, _("Trying again."))
    return redirect(protocol)


@allow(READERS)
def pdf(request: SignedInRequest, pk: int) -> FileResponse:
    protocol = _protocol(request, pk)
    return download(protocol.pdf, protocol.file_name)


@allow(STAFF)
def preview(request: SignedInRequest, pk: int) -> HttpResponse:
    protocol = _protocol(request, pk)
    if protocol.has_pdf:  # issued bytes are never rendered again
        raise Http404
    return draft_response(Printout.of(protocol))


@allow(STAFF)
def working(request: SignedInRequest, pk: int) -> HttpResponse:
    printout = Printout.of(_protocol(request, pk))
    return render_working(request, printout.result, printout.method)
