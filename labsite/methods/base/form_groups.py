"""Parts of the details form that methods share."""

from collections.abc import Sequence

from django.utils.translation import gettext_lazy as _

from labsite.core.forms import Group, Words


def setup_group(
    legend: Words, names: str, shown_if: tuple[str, Sequence[str]] | None = None
) -> Group:
    """A group of the method's own questions, named with spaces between."""
    return Group(legend, [f"setup.{name}" for name in names.split()], shown_if)


def part_group(legend: Words, part: str, names: str, when: str = "", *values: str) -> Group:
    """Questions about one part, shown while its answer `when` is one of the values."""
    dotted = " ".join(f"{part}.{name}" for name in names.split())
    return setup_group(legend, dotted, (f"setup.{part}.{when}", values) if when else None)


WHEN_AND_WHO = Group(_("When and who"), ["started_at", "ended_at", "staff"])
INSTRUMENTS = Group(
    _("Instruments and field calibration"),
    ["instruments", "calibration_before", "calibration_after"],
    hint=_("If one is not listed, save this, and register it under Instruments."),
)
CONDITIONS = Group(_("Conditions"), ["temperature", "humidity", "conditions", "client_data"])
OWN_OR_OTHERS_DATA = [
    setup_group(_("Source of the data"), "measured_here"),
    setup_group("", "data_source", shown_if=("setup.measured_here", ["false"])),
    Group("", INSTRUMENTS.names, shown_if=("setup.measured_here", ["true"])),
]
