from functools import partial
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from labsite.accounts.access import SignedInRequest, allow
from labsite.accounts.models import User
from labsite.accounts.roles import STAFF
from labsite.audit.counting import act_and_count
from labsite.audit.pages import act, archive_record, edit_record, refusal_as_message
from labsite.audit.services import Values
from labsite.core.lists.pages import render_list
from labsite.core.web.guards import takes_uploads_of
from labsite.entry.details_form import MeasurementForm
from labsite.entry.filters import MeasurementFilters
from labsite.entry.overrides import overrides_in_words
from labsite.entry.services.copies import (
    add_other_test,
    not_repeated,
    only_instruments,
    repeat_measurement,
)
from labsite.entry.services.dates import redate_readings
from labsite.entry.services.details import save_details, settle_periods
from labsite.entry.submitted_details import submitted_details
from labsite.importing.services.meter_files import add_files
from labsite.instruments.models import Instrument
from labsite.measurements.drafts import save_measurement, usual_request
from labsite.measurements.models import Measurement
from labsite.measurements.opening import open_measurement
from labsite.methods.evaluation import differences_from_today
from labsite.methods.registry import all_methods, as_shown, fieldwork_of, method_of
from labsite.projects.views.projects import project_or_404
from labsite.references.services.defaults import default_profile


@allow(STAFF)
def index(request: SignedInRequest) -> HttpResponse:
    measurements = Measurement.objects.visible_to(request.user).for_listing()
    return render_list(request, "entry/measurements.html", measurements, MeasurementFilters)


def _usual_instruments(user: User, measurement: Measurement) -> list[Instrument]:
    """Return the instruments that the user took last time for this method.

    Add each other kind that it needs, if the laboratory has only one of that kind.
    """
    last = user.visits.filter(measurements__method=measurement.method).order_by("id").last()
    taken = list(last.instruments.filter(archived=False)) if last else []
    kinds = (*Instrument.CLASSED_KINDS, *method_of(measurement).instruments)
    return [*taken, *only_instruments(set(kinds) - {each.kind for each in taken})]


def _usual_choices(request: SignedInRequest, measurement: Measurement) -> dict[str, Any]:
    profile = default_profile(measurement.method, timezone.localdate())
    usual = usual_request(measurement.project)
    return {
        "request": request.GET.get("request") or (usual and usual.pk),
        "started_at": timezone.now(),
        "staff": [request.user],
        "points": list(measurement.project.points.filter(archived=False)),
        "instruments": _usual_instruments(request.user, measurement),
        "profile": profile and profile.pk,
    }


def _save_and_tell(
    request: SignedInRequest, actor: User, record: Measurement, values: Values, version: int | None
) -> Measurement:
    saved = save_details(actor, record, values, version)
    for note in saved.notes:
        messages.info(request, note)
    for warning in (*saved.warnings, *overrides_in_words(saved.measurement)):
        messages.warning(request, warning)
    return saved.measurement


def next_page(request: SignedInRequest, measurement: Measurement) -> str:
    routes = {"import": "measurement-import", "add_visit": "visit-new"}
    route = next((routes[name] for name in routes if name in request.POST), "measurement")
    return reverse(route, args=[measurement.pk])


def _after_creating(request: SignedInRequest, measurement: Measurement) -> str:
    if not (files := request.FILES.getlist("files_to_import")) or method_of(measurement).predicts:
        return next_page(request, measurement)
    with refusal_as_message(request):
        add_files(request.user, measurement, files)
    return reverse("measurement-import", args=[measurement.pk])


@allow(STAFF)
@takes_uploads_of(2048)
def new(request: SignedInRequest, pk: int, method: str) -> HttpResponse:
    project = project_or_404(request, pk)
    if method not in all_methods():
        raise Http404
    timezone.activate(project.zone)
    measurement = Measurement(project=project, method=method)
    return edit_record(
        request,
        MeasurementForm,
        measurement,
        partial(_save_and_tell, request),
        then=partial(_after_creating, request),
        initial=_usual_choices(request, measurement),
        template="entry/details.html",
        title=method_of(measurement).title,
        parent=project,
    )


@allow(STAFF)
def details(request: SignedInRequest, pk: int) -> HttpResponse:
    measurement = open_measurement(request, pk)
    if measurement.locked and request.method != "POST":  # a refused form keeps what was typed
        work = fieldwork_of(measurement)
        context = {
            "record": work.measurement,
            "sections": submitted_details(work),
            "differences": differences_from_today(work),
        }
        return render(request, "entry/submitted_details.html", context)
    return edit_record(
        request,
        MeasurementForm,
        measurement,
        partial(_save_and_tell, request),
        then=partial(next_page, request),
        template="entry/details.html",
    )


@allow(STAFF)
@require_POST
def periods(request: SignedInRequest, pk: int) -> HttpResponse:
    measurement = open_measurement(request, pk)

    def settle() -> None:
        for note in settle_periods(request.user, measurement):
            messages.info(request, note)

    return act(request, settle, _("Saved."), measurement.get_absolute_url())


@allow(STAFF)
@require_POST
def dates(request: SignedInRequest, pk: int) -> HttpResponse:
    measurement = open_measurement(request, pk)
    redate = partial(redate_readings, request.user, measurement)
    done, idle = _("Readings moved: %(count)s."), _("There was nothing to move.")
    return act_and_count(request, redate, done, idle, measurement.get_absolute_url())


@allow(STAFF)
def history(request: SignedInRequest, pk: int) -> HttpResponse:
    measurement = as_shown(open_measurement(request, pk))
    return render(request, "entry/history.html", {"record": measurement})


@allow(STAFF)
@require_POST
def archive(request: SignedInRequest, pk: int) -> HttpResponse:
    return archive_record(request, open_measurement(request, pk), save_measurement)


@allow(STAFF)
@require_POST
def repeat(request: SignedInRequest, pk: int) -> HttpResponse:
    original = open_measurement(request, pk)
    if method_of(original).predicts:
        raise Http404
    repeated = repeat_measurement(request.user, original)
    messages.success(request, _("This is the new measurement. Check its start and its details."))
    if names := not_repeated(original):
        text = _("These are archived, and were not carried over: %(names)s.")
        messages.warning(request, text % {"names": "; ".join(names)})
    return redirect("measurement-details", repeated.pk)


@allow(STAFF)
@require_POST
def other_test(request: SignedInRequest, pk: int) -> HttpResponse:
    original = open_measurement(request, pk)
    with refusal_as_message(request):
        other = add_other_test(request.user, original)
        messages.success(request, _("This is the floor's other test. Check its details."))
        return redirect("measurement-details", other.pk)
    return redirect("measurement-details", pk)
