"""Parts of the details form that methods share."""

from collections.abc import Sequence

from django.utils.translation import gettext_lazy as _

from labsite.core.forms import Group, Words


def setup_group(
    legend: Words, names: str, shown_if: tuple[str, Sequence[str]] | None = None
) -> Group:
    """A group of the method's own questions, named with spaces between."""
    return Group(legend, [f"setup.{name}" for name in names.split()], shown_if)


WHEN_AND_WHO = Group(_("When and who"), ["started_at", "ended_at", "staff"])
INSTRUMENTS = Group(
    _("Instruments and field calibration"),
    ["instruments", "calibration_before", "calibration_after"],
)
CONDITIONS = Group(_("Conditions"), ["temperature", "humidity", "conditions", "client_data"])
OWN_OR_OTHERS_DATA = [
    setup_group(_("Source of the data"), "measured_here"),
    setup_group("", "data_source", shown_if=("setup.measured_here", ["false"])),
    Group("", INSTRUMENTS.names, shown_if=("setup.measured_here", ["true"])),
]
