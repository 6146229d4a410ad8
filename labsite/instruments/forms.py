from dataclasses import replace
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from labsite.accounts.forms import only_for_the_register
from labsite.audit.forms import RecordForm
from labsite.core.forms import Group, form_field_for, names_in
from labsite.instruments.models import Calibration, Instrument
from labsite.instruments.services import CERTIFICATE_FIELDS

_WHAT_IT_IS = [
    Group("", ["kind", "maker", "model", "serial", "register_id"]),
    Group("", ["accuracy_class"], shown_if=("kind", Instrument.CLASSED_KINDS)),
    Group(
        "",
        ["stated_error"],
        shown_if=("kind", [Instrument.Kind.METER]),
        hint=_("Without a stated error, the uncertainty takes the default for the meter's class."),
    ),
]
_RANGE = Group(
    _("Operating range"), ["lowest_temperature", "highest_temperature", "highest_humidity"]
)
_INSTRUMENT = [
    *_WHAT_IT_IS,
    _RANGE,
    Group(_("Out of service"), ["out_of_service_from", "out_of_service_to"]),
]


class InstrumentForm(RecordForm):
    layout = _INSTRUMENT

    class Meta(RecordForm.Meta):
        model = Instrument
        fields = names_in(_INSTRUMENT)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        only_for_the_register(self, "register_id")


class NewInstrumentForm(InstrumentForm):
    layout = [
        *_WHAT_IT_IS,
        Group(
            _("Verification certificate"),
            CERTIFICATE_FIELDS,
            hint=_("It can be added later, but no measurement can be submitted without it."),
        ),
        replace(_RANGE, folded=True),
    ]

    class Meta(InstrumentForm.Meta):
        fields = names_in([*_WHAT_IT_IS, _RANGE])

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        certificate = forms.fields_for_model(
            Calibration, list(CERTIFICATE_FIELDS), formfield_callback=form_field_for
        )
        for name, field in certificate.items():
            field.required = False
            self.fields[name] = field


class CalibrationForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = Calibration
        fields = ["number", "issuer", "valid_from", "valid_to", "passed", "register_url", "scan"]
