"""Starts a measurement from another: the same job again, or a variant of a prediction."""

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from labsite.accounts.models import User
from labsite.audit.services import write
from labsite.measurements.drafts import save_measurement
from labsite.measurements.models import Measurement, Reading
from labsite.methods.registry import method_of


def repeat_measurement(actor: User, original: Measurement) -> Measurement:
    """The same job again. Nothing that was observed on the day carries over."""
    if method_of(original).predicts:
        raise ValidationError(_("A prediction is not repeated: copy it as a variant."))
    values = {
        "started_at": timezone.now().replace(second=0, microsecond=0),
        "staff": [actor],
        "setup": method_of(original).setup.for_repeating(original.setup),
        **{name: getattr(original, name) for name in ("profile", "place", "sources")},
        **{name: getattr(original, name).filter(archived=False) for name in ("points", "limits")},
        "instruments": [each for each in original.instruments if not each.archived],
        "label": original.label,
    }
    new = Measurement(project=original.project, method=original.method)
    return save_measurement(actor, new, values)


@transaction.atomic
def copy_variant(actor: User, original: Measurement) -> Measurement:
    """A draft with the same inputs, to change and set beside the original."""
    if not method_of(original).predicts:
        raise ValidationError(_("Only a prediction has variants."))
    number = original.project.measurements.filter(method=original.method).count() + 1
    values = {
        "label": _("variant %(number)s") % {"number": number},
        "started_at": timezone.now(),
        "staff": [actor],
        "setup": original.setup,
        "client_data": original.client_data,
    }
    copy = save_measurement(
        actor, Measurement(project=original.project, method=original.method), values
    )
    for row in original.readings.filter(archived=False):
        figures = {name: getattr(row, name) for name in ("role", "position", "octaves", "thirds")}
        write(actor, Reading(measurement=copy), figures)
    return copy
