"""Making a time history of a waiting log, from the import page."""

from dataclasses import dataclass
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from labsite.accounts.access import SignedInRequest, allow
from labsite.accounts.roles import STAFF
from labsite.audit.sendings.middleware import answers_repeats_itself
from labsite.histories.proposing import proposed_rate
from labsite.histories.services.following import visit_steps
from labsite.histories.services.histories import make_history
from labsite.importing.proposal.candidates import Source
from labsite.importing.proposal.plan import Plan
from labsite.importing.summary import step_in_words
from labsite.importing.views import import_page, open_file
from labsite.measurements.models import MeterFile
from labsite.measurements.rating_words import what_is_rated


@dataclass(frozen=True)
class Beginning:
    """What the import page offers for one log."""

    source: Source
    plan: Plan

    @property
    def sentence(self) -> str:
        return what_is_rated(proposed_rate(self.plan.present.measurement))

    def other_logs(self) -> list[Source]:
        """List the waiting logs of other times, which may be the same record's other files."""
        span = self.source.span
        logs = (each for each in self.plan.sources if each.is_history and each is not self.source)
        return [each for each in logs if not each.span.overlaps(span.start, span.end)]

    def visit_steps(self) -> list[str]:
        steps = visit_steps(self.plan.present, self.source.span.start, self.source.span.end)
        return [step_in_words(self.plan, step) for step in steps]


class _StartForm(forms.Form):
    def __init__(self, data: Any, file: MeterFile) -> None:
        ids = [pk for each in data.getlist("files") for pk in each.split(",")]
        super().__init__({"point": data.get("point"), "further_files": ids})
        waiting = file.measurement.meter_files.filter(imported=False, archived=False)
        self.fields["point"] = forms.ModelChoiceField(
            file.measurement.points.all(),
            error_messages=dict.fromkeys(
                ("required", "invalid_choice"), _("Choose one of the measurement's points.")
            ),
        )
        changed = _("The files have changed since this page was shown. Check it again.")
        self.fields["further_files"] = forms.ModelMultipleChoiceField(
            waiting, required=False, error_messages={"invalid_choice": changed}
        )

    def checked(self) -> dict[str, Any]:
        if not self.is_valid():
            raise ValidationError([each for errors in self.errors.values() for each in errors])
        return self.cleaned_data


@allow(STAFF)
@require_POST
@answers_repeats_itself
def start(request: SignedInRequest, pk: int) -> HttpResponse:
    file = open_file(request, pk)
    try:
        values = _StartForm(request.POST, file).checked()
        if any(each.guesses for each in (file, *values["further_files"])):
            raise ValidationError(
                _("Some headings are read on a guess. Confirm or correct them first.")
            )
        return redirect(make_history(request.user, {"meter_file": file, **values}))
    except ValidationError as error:
        if file.time_history and not file.time_history.archived:  # as after a double click
            return redirect(file.time_history)
        messages.error(request, " ".join(error.messages))
        return redirect(import_page(file.measurement))
