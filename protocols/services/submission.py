from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from calculations.findings import Severity
from labsite.accounts.models import User
from labsite.audit.services import write
from labsite.measurements.evaluation import Evaluation, evaluate
from labsite.measurements.models import Measurement
from labsite.measurements.services.measurements import lock_draft
from labsite.measurements.wording import remarks_on
from protocols.models import Protocol
from protocols.services.freezing import take_snapshot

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
    return write(
        actor,
        Protocol(measurement=measurement, client=measurement.project.client),
        {
            "snapshot": snapshot.model_dump(mode="json"),
            "language": language,
            "method": measurement.method,
            "client_name": snapshot.client.name,
            "address": snapshot.project.address,
            "verdict": snapshot.result["verdict"] or "",
            "submitted_by": actor,
            "submitted_at": timezone.now(),
        },
    )


def _refuse_unless_ready(evaluation: Evaluation) -> None:
    remarks = remarks_on(evaluation.findings, evaluation.work.measurement.definition)
    problems = {
        f"reasons.{code}": [_("Give the reason for this deviation.")]
        for code in evaluation.missing_reasons
    }
    if blocks := [str(remark) for remark in remarks if remark.severity == Severity.BLOCK]:
        problems["findings"] = blocks
    if problems:
        raise ValidationError(problems)
