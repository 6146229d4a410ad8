from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from calculations.findings import Severity
from labsite.accounts.models import User
from labsite.audit.services import write
from labsite.core.digests import digest_of
from labsite.measurements.drafts import lock_draft
from labsite.measurements.models import Measurement
from labsite.methods.evaluation import Evaluation, evaluate
from labsite.methods.registry import method_of
from labsite.methods.wording.remarks import remarks_on
from protocols.models import Protocol
from protocols.services.freezing import take_snapshot
from protocols.services.letters import announce

DEFAULT_LANGUAGE = "ru"


@transaction.atomic
def submit(actor: User, measurement: Measurement, language: str = DEFAULT_LANGUAGE) -> Protocol:
    """Recalculate, freeze a snapshot for the manager, and lock the measurement."""
    measurement = lock_draft(actor, measurement)
    if measurement.archived:
        raise ValidationError(_("Take the measurement out of the archive first."))
    evaluation = evaluate(measurement)
    _refuse_unless_ready(evaluation)
    snapshot = take_snapshot(evaluation, language)
    write(actor, measurement, {"locked": True})
    stored = snapshot.model_dump(mode="json")
    protocol = write(
        actor,
        Protocol(measurement=measurement, client=measurement.project.client),
        {
            "snapshot": stored,
            "snapshot_digest": digest_of(stored),
            "supersedes": measurement.protocols.under_amendment().first(),
            "instruments": evaluation.work.instruments,
            "first_date": snapshot.started_at.date(),
            "last_date": snapshot.ended_at.date(),
            "language": language,
            "method": measurement.method,
            "client_name": snapshot.client.name,
            "address": snapshot.project.address,
            "verdict": snapshot.result["verdict"] or "",
            "submitted_by": actor,
            "submitted_at": timezone.now(),
        },
    )
    announce(protocol)
    return protocol


def _refuse_unless_ready(evaluation: Evaluation) -> None:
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
    if problems:
        raise ValidationError(problems)
