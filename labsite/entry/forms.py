from typing import Any

from django.db.models import Q
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from labsite.accounts.models import User
from labsite.audit.forms import RecordForm
from labsite.core.forms import names_in
from labsite.instruments.models import Instrument
from labsite.measurements.models import (
    Attachment,
    Limit,
    Measurement,
    MethodProfile,
)
from labsite.methods.registry import method_of

DETAILS = [
    "label",
    "visits",
    "started_at",
    "ended_at",
    "points",
    "limits",
    "profile",
    "place",
    "sources",
    "conditions",
    "client_data",
]


def _instrument_label(instrument: Instrument) -> str:
    return f"{instrument.get_kind_display()} {instrument}"


def _limit_label(limit: Limit) -> str:
    unconfirmed = "" if limit.is_confirmed else f" · {gettext('Unconfirmed')}"
    return f"{limit} · {limit.source}{unconfirmed}"


class MeasurementForm(RecordForm):
    """The details that the measurement's method asks for, in the method's layout."""

    class Meta(RecordForm.Meta):
        model = Measurement
        fields = DETAILS

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        measurement, method = self.instance, method_of(self.instance)
        self.method, self.layout = method, method.layout
        self.add_moved_fields(measurement.visit_values())
        self._offer("staff", User.objects.staff())
        self._offer("instruments", Instrument.objects.all(), _instrument_label)
        self._offer("points", measurement.project.points.all())
        self._offer("limits", Limit.objects.all(), _limit_label)
        self._offer("profile", MethodProfile.objects.filter(method=method.name))
        profile: Any = self.fields["profile"]
        profile.empty_label = _("The standard's own rules")
        self.add_parts("setup", method.setup.form_fields())
        for name in self.fields.keys() - {"version", *names_in(self.layout)}:
            del self.fields[name]

    def _offer(self, name: str, records: Any, label: Any = str) -> None:
        """Archived records are offered only where they are already chosen."""
        chosen = self.initial.get(name) or []
        ids = (
            [getattr(each, "pk", each) for each in chosen] if isinstance(chosen, list) else [chosen]
        )
        field: Any = self.fields[name]
        field.queryset = records.filter(Q(archived=False) | Q(pk__in=ids))
        field.label_from_instance = label


class AttachmentForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = Attachment
        fields = ["caption"]
