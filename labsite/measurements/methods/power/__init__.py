"""Sound power of air conditioners (GOST R 52894.2)."""

from django.utils.translation import gettext_lazy as _

from calculations.power.results import STANDARD
from labsite.measurements.method import Method
from labsite.measurements.methods.power import document, entry
from labsite.measurements.methods.power.report import PowerReport
from labsite.measurements.methods.power.setup import PowerSetup
from labsite.measurements.methods.power.wording import WORDING
from labsite.measurements.on_site import calibration_and_climate

METHODS = [
    Method(
        name="sound_power",
        title=_("Sound power of an air conditioner"),
        standard=STANDARD,
        templates="methods/power",
        setup=PowerSetup,
        layout=entry.LAYOUT,
        sheets=entry.sheets,
        on_site=calibration_and_climate,
        gaps=document.gaps,
        document=document.document,
        report=PowerReport,
        wording=WORDING,
    )
]
