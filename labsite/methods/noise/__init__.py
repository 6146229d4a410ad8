"""Noise in dwellings and on residential land (GOST 23337)."""

from django.utils.translation import gettext_lazy as _

from labsite.methods.base.method import Method
from labsite.methods.base.reliances import OF_EVERY_METHOD, applied_limits
from labsite.methods.noise import checks, document, entry
from labsite.methods.noise.example import example
from labsite.methods.noise.periods import PERIODS
from labsite.methods.noise.point_levels import levels_at
from labsite.methods.noise.profile import NoiseRules
from labsite.methods.noise.report import NoiseReport
from labsite.methods.noise.setup import NoiseSetup
from labsite.methods.noise.wording import WORDING

METHODS = [
    Method(
        name="noise",
        is_common=True,
        title=_("Noise measurement"),
        standard="GOST 23337",
        templates="methods/noise",
        tables=lambda work: sum(sheet.point is not None for sheet in work.sheets),
        subject=_("of noise measurements"),
        setup=NoiseSetup,
        layout=entry.LAYOUT,
        sheets=entry.sheets,
        on_site=entry.on_site,
        check=checks.check,
        document=document.survey_document,
        applied_limits=document.applied_limits,
        relies_on=(*OF_EVERY_METHOD, applied_limits(document.limits_by_place)),
        levels_at=levels_at,
        report=NoiseReport,
        wording=WORDING,
        periods=PERIODS,
        has_verdict=True,
        rules=NoiseRules,
        example=example,
    )
]
