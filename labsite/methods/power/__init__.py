"""Sound power of air conditioners (GOST R 52894.2)."""

from django.utils.translation import gettext_lazy as _

from calculations.power.results import STANDARD
from labsite.methods.base.method import Method
from labsite.methods.base.on_site import calibration_and_climate
from labsite.methods.power import checks, document, entry
from labsite.methods.power.report import PowerReport
from labsite.methods.power.setup import PowerSetup
from labsite.methods.power.wording import WORDING

METHODS = [
    Method(
        name="sound_power",
        title=_("Sound power of an air conditioner"),
        standard=STANDARD,
        templates="methods/power",
        subject=_("of sound power tests"),
        setup=PowerSetup,
        layout=entry.LAYOUT,
        sheets=entry.sheets,
        on_site=calibration_and_climate,
        check=checks.check,
        document=document.document,
        report=PowerReport,
        named_after="unit",
        wording=WORDING,
    )
]
