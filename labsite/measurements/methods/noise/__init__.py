"""Noise in dwellings and on residential land (GOST 23337)."""

from django.utils.translation import gettext_lazy as _

from labsite.measurements.method import Method
from labsite.measurements.methods.noise import document, entry, gaps
from labsite.measurements.methods.noise.profile import NoiseRules
from labsite.measurements.methods.noise.report import NoiseReport
from labsite.measurements.methods.noise.wording import WORDING

METHODS = [
    Method(
        name="noise",
        title=_("Noise measurement"),
        standard="GOST 23337",
        templates="methods/noise",
        setup=entry.NoiseSetup,
        layout=entry.LAYOUT,
        sheets=entry.sheets,
        on_site=entry.on_site,
        gaps=gaps.gaps,
        document=document.survey_document,
        applied_limits=document.applied_limits,
        report=NoiseReport,
        wording=WORDING,
        rules=NoiseRules,
    )
]
