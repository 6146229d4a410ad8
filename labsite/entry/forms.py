from typing import Any

from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from labsite.accounts.models import User
from labsite.audit.forms import RecordForm
from labsite.core.forms import Group
from labsite.instruments.models import Instrument
from labsite.measurements.models import Attachment
from labsite.methods.base.form_groups import INSTRUMENTS, WHEN_AND_WHO
from labsite.projects.models import Visit
from labsite.projects.models.visit import VISIT_FIELDS

DETAILS = [
    "label",
    "visits",
    "started_at",
    "ended_at",
    "points",
    "limits",
    "profile",
    "source_room",
    "receiving_room",
    "requirement",
    "place",
    "sources",
    "conditions",
    "client_data",
]
SELDOM_ASKED = Group(
    _("Weather data and the client's representative"),
    ["weather_source", "representative"],
    folded=True,
)


def on_offer(form: RecordForm, name: str, records: Any) -> Any:
    """Archived records are offered only where they are already chosen."""
    chosen = form.initial.get(name) or []
    ids = [getattr(each, "pk", each) for each in chosen] if isinstance(chosen, list) else [chosen]
    return records.filter(Q(archived=False) | Q(pk__in=ids))


def offer(form: RecordForm, name: str, records: Any, label: Any = str) -> None:
    field: Any = form.fields[name]
    field.queryset = on_offer(form, name, records)
    field.label_from_instance = label


def offer_staff_and_instruments(form: RecordForm) -> None:
    offer(form, "staff", User.objects.staff())
    offer(form, "instruments", Instrument.objects.all(), _instrument_label)


def _instrument_label(instrument: Instrument) -> str:
    return f"{instrument.get_kind_display()} {instrument}"


class VisitForm(RecordForm):
    layout = [
        WHEN_AND_WHO,
        INSTRUMENTS,
        Group(
            _("Weather and conditions"),
            [
                *("temperature", "humidity", "wind_speed", "pressure", "precipitation"),
                *("windscreen", "all_weather_microphone"),
            ],
        ),
        SELDOM_ASKED,
    ]

    class Meta(RecordForm.Meta):
        model = Visit
        fields = list(VISIT_FIELDS)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        offer_staff_and_instruments(self)


class AttachmentForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = Attachment
        fields = ["caption"]
