"""Sound power of air conditioners (GOST R 52894.2)."""

from django.utils.translation import gettext_lazy as _

from calculations.power.results import STANDARD
from labsite.measurements.method import Method
from labsite.measurements.methods.power import document, entry
from labsite.measurements.methods.power.report import PowerReport
from labsite.measurements.methods.power.setup import PowerSetup
from labsite.measurements.methods.power.wording import WORDING

METHODS = [
    Method(
        name="sound_power",
        title=_("Sound power of an air conditioner"),
        standard=STANDARD,
        templates="methods/power",
        setup=PowerSetup,
        layout=entry.LAYOUT,
        sheets=entry.sheets,
        gaps=document.gaps,
        document=document.document,
        report=PowerReport,
        wording=WORDING,
    )
]
