from collections.abc import Sequence
from typing import Final, Literal

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from calculations.findings import Severity
from calculations.results import overall_verdict
from labsite.accounts.models import User
from labsite.audit.services import write
from labsite.core.digests import digest_of
from labsite.core.errors import Conflict
from labsite.measurements.drafts import lock_draft
from labsite.measurements.models import Measurement
from labsite.methods.evaluation import Evaluation, evaluate
from labsite.methods.registry import method_of
from labsite.methods.wording.remarks import remarks_on
from protocols.models import Protocol, ProtocolForm
from protocols.services.fragments import prepare_fragments
from protocols.services.freezing import being_amended
from protocols.services.letters import announce
from protocols.services.presentation import Presentation
from protocols.snapshot import Conformity, Layout

DEFAULT_LANGUAGE = "ru"
MOST_PARTS = 200
USUAL_FORM: Final = "usual"


class Unready(ValidationError):
    """With several parts, each message begins with the name of its own."""

    def __init__(self, problems: dict[Measurement, dict[str, list[str]]]) -> None:
        merged: dict[str, list[str]] = {}
        for measurement, its_problems in problems.items():
            prefix = f"{measurement}: " if len(problems) > 1 else ""
            for field, messages in its_problems.items():
                merged.setdefault(field, []).extend(prefix + each for each in messages)
        super().__init__(merged)
        self.by_part = {measurement.pk: each for measurement, each in problems.items()}


def submit(actor: User, measurement: Measurement, language: str = DEFAULT_LANGUAGE) -> Protocol:
    """As a protocol of its own; but an amendment keeps the other parts of the one it replaces."""
    if old := being_amended([measurement]).first():
        parts = [each for each in old.parts_in_order() if each == measurement or not each.archived]
        return submit_parts(actor, parts, language, old.facts.layout)
    return submit_parts(actor, [measurement], language, "full")


@transaction.atomic
def submit_parts(
    actor: User,
    measurements: Sequence[Measurement],
    language: str = DEFAULT_LANGUAGE,
    layout: Layout | None = None,
    conformity: Conformity | None = None,
    form: ProtocolForm | Literal["usual"] | None = USUAL_FORM,
    record_number: str | None = None,
) -> Protocol:
    """Recalculate, freeze one snapshot for the manager, and lock every part.

    What is not given is as `Presentation.usual_for` has it. A `form` of None is Annex A.
    """
    _check_choice(measurements)
    measurements = [lock_draft(actor, each) for each in measurements]
    if any(each.archived for each in measurements):
        raise ValidationError(_("Take the measurement out of the archive first."))
    replaced = _replaced_by(measurements)
    evaluations = list(map(evaluate, measurements))
    _refuse_unless_ready(evaluations)
    look = Presentation.usual_for(measurements)
    look = (look if form == USUAL_FORM else look.moved_to(form)).but(
        layout, conformity, record_number
    )
    look.refuse_if_unusable()
    snapshot = look.snapshot(actor, evaluations, language)
    for measurement in measurements:
        write(actor, measurement, {"locked": True})
    stored, first, parts = snapshot.model_dump(mode="json"), measurements[0], snapshot.parts
    judged = {
        own: each.result["verdict"]
        for each, own in zip(parts, measurements, strict=True)
        if method_of(own).has_verdict
    }
    protocol = write(
        actor,
        Protocol(measurement=first, client=first.project.client),
        {
            "measurements": measurements,
            "parts": [
                {
                    "id": each.pk,
                    "method": each.method,
                    "name": each.name,
                    "verdict": judged.get(each),
                }
                for each in measurements
            ],
            "snapshot": stored,
            "snapshot_digest": digest_of(stored),
            "supersedes": replaced,
            "instruments": {tool for each in evaluations for tool in each.work.instruments},
            "first_date": min(each.started_at for each in parts).date(),
            "last_date": max(each.ended_at for each in parts).date(),
            "language": language,
            "layout": snapshot.layout,
            "conformity": snapshot.conformity,
            "method": first.method,
            "client_name": snapshot.client.name,
            "address": snapshot.project.address,
            "verdict": overall_verdict(list(judged.values())) or "",
            "submitted_by": actor,
            "submitted_at": timezone.now(),
        },
    )
    announce(protocol)
    transaction.on_commit(lambda: prepare_fragments(protocol), robust=True)
    return protocol


def _check_choice(measurements: Sequence[Measurement]) -> None:
    problem = ""
    if not measurements:
        problem = _("Choose at least one.")
    elif len(measurements) > MOST_PARTS:
        problem = _("Choose at most %(count)s.") % {"count": MOST_PARTS}
    elif len(set(measurements)) < len(measurements):
        problem = _("A measurement is listed twice.")
    elif len({each.project_id for each in measurements}) > 1:
        problem = _("The parts of a protocol must be of one project.")
    if problem:
        raise ValidationError({"measurements": problem})


def _replaced_by(measurements: Sequence[Measurement]) -> Protocol | None:
    """A measurement is in one valid protocol at a time, and a protocol has one successor."""
    amended = list(being_amended(measurements).defer("snapshot"))
    if len(amended) > 1:
        numbers = ", ".join(each.number for each in amended)
        problem = _("These are parts of different protocols (%(numbers)s). Amend each by itself.")
        raise ValidationError({"measurements": problem % {"numbers": numbers}})
    if amended and amended[0].successor():
        problem = _(
            "This is still a part of protocol № %(number)s, whose amendment awaits its issue."
        )
        raise Conflict(problem % {"number": amended[0].number})
    return amended[0] if amended else None


def _refuse_unless_ready(evaluations: Sequence[Evaluation]) -> None:
    problems = {each.work.measurement: _problems_of(each) for each in evaluations}
    if any(problems.values()):
        raise Unready(problems)


def _problems_of(evaluation: Evaluation) -> dict[str, list[str]]:
    remarks = remarks_on(evaluation.findings, method_of(evaluation.work.measurement))
    reasons = evaluation.work.measurement.reasons
    wordless = _("A reason needs words: say what happened. The protocol prints it.")
    missing = _("Give the reason for this deviation.")
    problems = {
        f"reasons.{code}": [wordless if code in reasons else missing]
        for code in evaluation.missing_reasons
    }
    if blocks := [str(remark) for remark in remarks if remark.severity == Severity.BLOCK]:
        problems["findings"] = blocks
    return problems
