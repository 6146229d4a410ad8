from typing import Any

from django.utils.translation import gettext_lazy as _

from labsite.accounts.forms import only_for_the_register
from labsite.audit.forms import RecordForm
from labsite.core.forms import Group, names_in
from labsite.instruments.models import Calibration, Instrument

_INSTRUMENT = [
    Group("", ["kind", "maker", "model", "serial", "register_id"]),
    Group("", ["accuracy_class"], shown_if=("kind", Instrument.CLASSED_KINDS)),
    Group(
        "",
        ["stated_error"],
        shown_if=("kind", [Instrument.Kind.METER]),
        hint=_("Without a stated error, the uncertainty takes the default for the meter's class."),
    ),
    Group(_("Operating range"), ["lowest_temperature", "highest_temperature", "highest_humidity"]),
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


class CalibrationForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = Calibration
        fields = ["number", "issuer", "valid_from", "valid_to", "passed", "register_url", "scan"]
