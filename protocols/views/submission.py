"""The engineer's last step: explain deviations, read the draft, and submit it."""

from django.conf import settings
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from calculations.findings import Severity
from labsite.accounts.access import SignedInRequest, allow
from labsite.accounts.roles import STAFF
from labsite.audit.pages import bound_form, save_form
from labsite.measurements.drafts import save_measurement
from labsite.measurements.models import Measurement
from labsite.measurements.opening import open_measurement
from labsite.methods.evaluation import Evaluation, evaluate
from labsite.methods.registry import method_of
from labsite.methods.wording.remarks import remarks_on
from protocols.forms import SubmissionForm
from protocols.pdf import draft_response
from protocols.printing.part import deviations_among
from protocols.printout import Printout
from protocols.services.freezing import take_snapshot
from protocols.services.submission import DEFAULT_LANGUAGE, submit


def _language(request: SignedInRequest) -> str:
    asked = request.POST.get("language") or request.GET.get("language", "")
    return asked if asked in dict(settings.LANGUAGES) else DEFAULT_LANGUAGE


def _draft(request: SignedInRequest, evaluation: Evaluation) -> Printout | None:
    return Printout(take_snapshot([evaluation], _language(request))) if evaluation.result else None


@allow(STAFF)
def review(request: SignedInRequest, pk: int) -> HttpResponse:
    measurement = open_measurement(request, pk)
    if measurement.locked:  # also the second click of a double click
        return redirect(measurement.protocols.for_listing().not_returned().latest("id"))
    evaluation = evaluate(measurement)
    remarks = remarks_on(evaluation.findings, method_of(measurement))
    form = bound_form(
        request,
        SubmissionForm,
        instance=measurement,
        initial={"language": _language(request)},
        deviations=deviations_among(remarks, measurement.reasons),
    )
    saved = save_form(request, form, save_measurement) if form.is_valid() else None
    if saved and (response := _after_saving(request, form, saved)):
        return response
    context = {
        "record": measurement,
        "form": form,
        "blocks": [remark for remark in remarks if remark.severity == Severity.BLOCK],
        "printout": _draft(request, evaluation),
    }
    return render(request, "protocols/review.html", context)


def _after_saving(
    request: SignedInRequest, form: SubmissionForm, measurement: Measurement
) -> HttpResponse | None:
    language = form.cleaned_data["language"]
    if "preview" in request.POST:
        return redirect(
            reverse("measurement-preview", args=[measurement.pk], query={"language": language})
        )
    if "send" not in request.POST:
        messages.success(request, _("Saved."))
        return redirect(f"{request.path}?language={language}")
    try:
        protocol = submit(request.user, measurement, language)
    except ValidationError as error:
        form.show_refusal(error)
        form.accept_version(measurement.version)
        return None
    messages.success(request, _("Submitted for approval."))
    return redirect(protocol)


@allow(STAFF)
def preview(request: SignedInRequest, pk: int) -> HttpResponse:
    printout = _draft(request, evaluate(open_measurement(request, pk)))
    if printout is None:
        raise Http404
    return draft_response(printout)
