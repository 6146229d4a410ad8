from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import FileResponse, Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from labsite.accounts.access import SignedInRequest, allow
from labsite.accounts.forms import PasswordForm
from labsite.accounts.roles import MANAGERS, READERS, STAFF, Roles
from labsite.audit.pages import act
from labsite.core.errors import Conflict
from labsite.core.forms import Form
from labsite.core.listing import render_list
from labsite.core.search import Filters
from protocols.checking.comparison import Comparisons
from protocols.filters import ClientsProtocolFilters, ProtocolFilters
from protocols.forms import AmendForm, ReturnForm, SignatureForm, WithdrawForm
from protocols.list_workbook import list_workbook
from protocols.models import Protocol, Status
from protocols.models.protocol import ProtocolQuerySet
from protocols.pdf.making import draft_response
from protocols.printing.printout import Printout
from protocols.services import (
    corrections,
    downloads,
    fragments,
    links,
    rechecking,
    sign_off,
    signatures,
)
from protocols.views.contents import open_protocol


def _listed(request: SignedInRequest) -> tuple[ProtocolQuerySet, type[Filters]]:
    filters = ProtocolFilters if request.user.is_lab_staff else ClientsProtocolFilters
    return Protocol.objects.visible_to(request.user).for_listing(), filters


@allow(READERS)
def index(request: SignedInRequest) -> HttpResponse:
    protocols, filters = _listed(request)
    return render_list(request, "protocols/protocols.html", protocols.with_receipt(), filters)


@allow(READERS)
def workbook(request: SignedInRequest) -> HttpResponse:
    protocols, filters = _listed(request)
    return list_workbook(filters(request.GET, protocols, request=request).in_order)


@allow(READERS)
def detail(request: SignedInRequest, pk: int) -> HttpResponse:
    protocol = open_protocol(request, pk)
    if not request.user.is_lab_staff:
        return render(request, "protocols/public/for_client.html", {"protocol": protocol})
    return _staff_page(request, protocol)


def _comparison(protocol: Protocol) -> Comparisons | None:
    if protocol.status == Status.SUBMITTED:
        return sign_off.since_submission(protocol)
    is_affected = rechecking.affected().filter(pk=protocol.pk).exists()
    return rechecking.recheck(protocol) if is_affected else None


def _changes(protocol: Protocol) -> dict[str, Any]:
    """Since last time, since submission, and to figures once saved. All slow for a building."""
    comparison, is_waiting = _comparison(protocol), protocol.status == Status.SUBMITTED
    previous = protocol.previous() if is_waiting else None
    return {
        "comparison": None if comparison is None or comparison.stands else comparison,
        "previous": previous,
        "differences": previous and fragments.differences_from(previous, protocol),
        "measurements": protocol.parts_in_order() if is_waiting else [],
    }


def _links(protocol: Protocol) -> dict[str, Any]:
    working = links.links_to(protocol) if protocol.has_pdf else []
    return {"links": working, "can_mail": bool(settings.EMAIL_URL)}


def _staff_page(request: SignedInRequest, protocol: Protocol, **refused: Any) -> HttpResponse:
    overview = fragments.overview_of(protocol)
    is_waiting = protocol.status == Status.SUBMITTED
    may_have_changes = is_waiting or rechecking.affected().filter(pk=protocol.pk).exists()
    changes_follow = may_have_changes and not (overview.is_short or "changes" in request.GET)
    queue = Protocol.objects.visible_to(request.user).for_listing().filter(status=Status.SUBMITTED)
    context = {
        "protocol": protocol,
        "overview": overview,
        "document": fragments.document_of(protocol) if overview.is_short else "",
        "objection": sign_off.objection_to_approver(request.user, protocol, overview.staff),
        "next_in_queue": queue.exclude(pk=protocol.pk).last(),
        "has_public_address": bool(settings.SITE_URL),
        **_links(protocol),
        "changes_follow": changes_follow,
        **(_changes(protocol) if may_have_changes and not changes_follow else {}),
        "forms": _blank_forms() | refused,
    }
    return render(request, "protocols/sign_off/protocol.html", context)


@allow(STAFF)
def changes(request: SignedInRequest, pk: int) -> HttpResponse:
    protocol = open_protocol(request, pk)
    return render(
        request, "protocols/sign_off/changes.html", {"protocol": protocol, **_changes(protocol)}
    )


@dataclass(frozen=True)
class Step:
    """A form on the protocol's page, and the service that takes its answers."""

    roles: Roles
    form: type[Form]
    service: Callable[..., object]


STEPS = {
    "approve": Step(MANAGERS, PasswordForm, sign_off.approve),
    "return": Step(MANAGERS, ReturnForm, sign_off.return_protocol),
    "amend": Step(STAFF, AmendForm, corrections.amend),
    "withdraw": Step(MANAGERS, WithdrawForm, corrections.withdraw),
    "sign": Step(MANAGERS, SignatureForm, signatures.attach_signature),
}


def _blank_forms() -> dict[str, Form]:
    return {name: step.form(auto_id=f"{name}_%s") for name, step in STEPS.items()}


def view_of_step(name: str) -> Callable[..., HttpResponse]:
    step = STEPS[name]

    @allow(step.roles)
    def take(request: SignedInRequest, pk: int) -> HttpResponse:
        protocol = open_protocol(request, pk)
        if request.method != "POST":  # a refused form leaves this address in the browser
            return redirect(protocol)
        form = step.form(request.POST, request.FILES, auto_id=f"{name}_%s")
        if form.is_valid():
            try:
                step.service(request.user, protocol, **form.cleaned_data)
            except sign_off.Outdated as error:  # the page lists the changes
                messages.error(request, error.messages[0])
            except Conflict as error:  # its form is no longer on the page
                messages.error(request, " ".join(error.messages))
            except ValidationError as error:
                form.show_refusal(error)
        if form.errors:
            return _staff_page(request, protocol, **{name: form})
        return _to_the_parts(protocol) if name == "amend" else redirect(protocol)

    return take


def _to_the_parts(protocol: Protocol) -> HttpResponse:
    """The protocol's own page lists them, if there are several."""
    return redirect(protocol if len(protocol.parts) > 1 else protocol.measurement)


@allow(STAFF)
@require_POST
def take_back(request: SignedInRequest, pk: int) -> HttpResponse:
    protocol = open_protocol(request, pk)
    action = partial(sign_off.take_back, request.user, protocol)
    done = _("The submission is taken back. Its measurements can be changed again.")
    return act(request, action, done, _to_the_parts(protocol)["Location"])


@allow(STAFF)
@require_POST
def cancel_amendment(request: SignedInRequest, pk: int) -> HttpResponse:
    protocol = open_protocol(request, pk)
    cancel = partial(corrections.cancel_amendment, request.user, protocol)
    return act(request, cancel, _("The amendment is cancelled."), protocol.get_absolute_url())


@allow(STAFF)
def progress(request: SignedInRequest, pk: int) -> HttpResponse:
    protocol = open_protocol(request, pk)
    if not protocol.number:
        raise Http404
    return render(
        request,
        "protocols/sign_off/progress.html",
        {"protocol": protocol, "forms": _blank_forms(), **_links(protocol)},
    )


@allow(STAFF)
@require_POST
def retry(request: SignedInRequest, pk: int) -> HttpResponse:
    protocol = open_protocol(request, pk)
    sign_off.retry_render(request.user, protocol)
    messages.success(request, _("Trying again."))
    return redirect(protocol)


@allow(READERS)
def pdf(request: SignedInRequest, pk: int) -> FileResponse:
    return downloads.download_pdf(request.user, open_protocol(request, pk))


@allow(STAFF)
def preview(request: SignedInRequest, pk: int) -> HttpResponse:
    protocol = open_protocol(request, pk)
    if protocol.has_pdf:  # issued bytes are never rendered again
        raise Http404
    return draft_response(Printout.of(protocol))
