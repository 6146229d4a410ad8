"""Pages of limits, insulation requirements and method profiles."""

from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from labsite.accounts.access import SignedInRequest, allow
from labsite.accounts.roles import MANAGERS, STAFF
from labsite.audit.forms import RecordForm
from labsite.audit.pages import act, archive_record, bound_form, edit_record
from labsite.core.listing import render_list
from labsite.measurements.method import choices_of_methods_with_rules
from labsite.measurements.models import Confirmable, Limit, MethodProfile, Requirement
from labsite.references.filters import FILTERS_OF
from labsite.references.forms import LimitForm, LimitImportForm, ProfileForm, RequirementForm
from labsite.references.services import confirmation
from labsite.references.services.limit_import import import_limits

Kind = type[Confirmable]


def _record(request: SignedInRequest, model: Kind, pk: int) -> Any:
    return get_object_or_404(model.objects.visible_to(request.user), pk=pk)


@allow(STAFF)
def index(request: SignedInRequest, model: Kind, template: str) -> HttpResponse:
    records = model.objects.visible_to(request.user)
    methods = choices_of_methods_with_rules()
    return render_list(request, template, records, FILTERS_OF[model], methods=methods)


@allow(STAFF)
def detail(request: SignedInRequest, model: Kind, template: str, pk: int) -> HttpResponse:
    return render(request, template, {"record": _record(request, model, pk)})


@allow(STAFF)
def edit(request: SignedInRequest, model: Kind, form: type[RecordForm], pk: int) -> HttpResponse:
    record = _record(request, model, pk)
    warning = _("If you change it, a manager must confirm it again.") if record.is_confirmed else ""
    return edit_record(request, form, record, confirmation.save_reference, warning=warning)


@allow(MANAGERS)
@require_POST
def confirm(request: SignedInRequest, model: Kind, pk: int, version: int) -> HttpResponse:
    record = _record(request, model, pk)
    return act(
        request,
        lambda: confirmation.confirm(request.user, record, version),
        _("Confirmed."),
        record.get_absolute_url(),
    )


@allow(STAFF)
@require_POST
def archive(request: SignedInRequest, model: Kind, pk: int) -> HttpResponse:
    return archive_record(request, _record(request, model, pk), confirmation.save_reference)


@allow(STAFF)
def new_limit(request: SignedInRequest) -> HttpResponse:
    return edit_record(
        request, LimitForm, Limit(), confirmation.save_reference, title=_("New limit")
    )


@allow(STAFF)
def new_requirement(request: SignedInRequest) -> HttpResponse:
    save, title = confirmation.save_reference, _("New requirement")
    return edit_record(request, RequirementForm, Requirement(), save, title=title)


@allow(STAFF)
def paste_limits(request: SignedInRequest) -> HttpResponse:
    def add(answers: dict[str, Any]) -> None:
        options = dict(answers)
        limits = import_limits(request.user, options.pop("rows"), **options)
        messages.success(request, _("Limits added: %(count)s.") % {"count": len(limits)})

    form = bound_form(request, LimitImportForm)
    if form.attempt(add):
        return redirect("limits")
    return render(request, "records/edit.html", {"form": form, "title": _("Import limits")})


@allow(STAFF)
def new_profile(request: SignedInRequest, method: str) -> HttpResponse:
    if method not in dict(choices_of_methods_with_rules()):
        raise Http404
    return edit_record(
        request,
        ProfileForm,
        MethodProfile(method=method),
        confirmation.save_reference,
        title=_("New method profile"),
    )
