"""Parts of the details form that methods share."""

from django.utils.translation import gettext_lazy as _

from labsite.core.forms import Group

WHEN_AND_WHO = Group(_("When and who"), ["started_at", "ended_at", "staff"])
INSTRUMENTS = Group(
    _("Instruments and field calibration"),
    ["instruments", "calibration_before", "calibration_after"],
)
