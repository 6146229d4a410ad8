from typing import Any

from django import forms
from django.db.models import Q
from django.utils.text import capfirst
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from labsite.accounts.models import User
from labsite.audit.forms import RecordForm
from labsite.core.forms import Form, Group, NumberField, NumbersField, names_in
from labsite.instruments.models import Instrument
from labsite.measurements.models import (
    Attachment,
    CatalogueEntry,
    Limit,
    Measurement,
    MethodProfile,
    Period,
)
from labsite.measurements.models.references import LIMIT_OCTAVES
from labsite.measurements.quantities import name_of

DETAILS = [
    "label",
    *("started_at", "ended_at", "staff", "instruments", "points", "limits", "profile"),
    *("place", "sources", "conditions", "client_data"),
    *("temperature", "humidity", "wind_speed", "pressure", "precipitation"),
    *("windscreen", "all_weather_microphone", "calibration_before", "calibration_after"),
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
        measurement, method = self.instance, self.instance.definition
        self.layout = method.layout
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


class LimitForm(RecordForm):
    layout = [
        Group("", ["source", "place", "setting", "period"]),
        Group(_("Levels"), ["LAeq", "LAmax"]),
        Group(_("Octaves, dB"), [f"octaves.{band}" for band in LIMIT_OCTAVES]),
        Group(_("Corrections already in these figures"), ["includes_character"]),
        Group("", ["includes_night"], shown_if=("period", [Period.NIGHT])),
    ]

    class Meta(RecordForm.Meta):
        model = Limit
        fields = [
            *("source", "place", "setting", "period", "LAeq", "LAmax"),
            *("includes_night", "includes_character"),
        ]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.add_parts(
            "octaves",
            {band: NumberField(label=name_of(band), required=False) for band in LIMIT_OCTAVES},
        )
        if self.instance.period != Period.NIGHT:
            self.initial["includes_night"] = True  # for when the night is chosen

    def values(self) -> dict[str, Any]:
        values = super().values()
        if values["period"] != Period.NIGHT:
            del values["includes_night"]
        return values


class LimitImportForm(Form):
    source = forms.CharField(label=capfirst(_("source document")), max_length=300)
    setting = forms.ChoiceField(label=capfirst(_("applies to points")), choices=Limit.Setting)
    night_included = forms.BooleanField(
        label=_("Night rows are already lowered for the night"), required=False, initial=True
    )
    rows = forms.CharField(
        label=_("Rows from a spreadsheet"),
        help_text=_(
            "No heading. Columns: place; “day” or “night”; octaves from 31.5 to 8000 Hz; "
            "LAeq; LAmax. Leave a cell empty where there is no limit."
        ),
        widget=forms.Textarea({"rows": 8}),
        max_length=100_000,
        strip=False,
    )


class ProfileForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = MethodProfile
        fields = ["name", "basis"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.add_parts("rules", self.instance.rules_class.form_fields())


_CATALOGUE_ENTRY = [
    Group("", ["kind", "name", "source"]),
    Group("", ["mass"], shown_if=("kind", ["floor", "wall"])),
    Group(_("Spectra"), ["bands", "first_band"]),
    Group("", ["levels"], shown_if=("kind", ["floor", "covering", "lining", "ceiling"])),
    Group("", ["insulation"], shown_if=("kind", ["floor", "wall"])),
    Group("", ["rating"], shown_if=("kind", ["floor", "covering"])),
    Group("", ["on_light_floor"], shown_if=("kind", ["covering"])),
]


class CatalogueEntryForm(RecordForm):
    layout = _CATALOGUE_ENTRY

    class Meta(RecordForm.Meta):
        model = CatalogueEntry
        fields = names_in(_CATALOGUE_ENTRY)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name in ("levels", "insulation"):
            self.fields[name] = NumbersField(
                label=self.fields[name].label,
                help_text=_("From the first band up. Paste a row or a column, or type with “;”."),
                widget=forms.Textarea({"rows": 2}),
                required=False,
            )
