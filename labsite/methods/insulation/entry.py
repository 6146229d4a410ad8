"""The parts of the forms, and the grids, that tests of sound insulation share."""

from collections.abc import Sequence
from dataclasses import replace

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from labsite.core.forms import Group
from labsite.methods.base import form_groups
from labsite.methods.base.fieldwork import Fieldwork
from labsite.methods.base.form_groups import setup_group
from labsite.methods.base.sheets import (
    EXCLUDED,
    MOST_DECAYS,
    OVERLOAD,
    Block,
    Column,
    Kind,
    band_columns,
)

SHARED_ROLES = ("background", "reverberation")
UNCERTAINTY_AND_REQUIREMENT = _("Uncertainty and requirement")


def room_groups(name: str, shown_if: tuple[str, Sequence[str]] | None = None) -> list[Group]:
    """A room of the project; failing that, its description."""
    return [Group("", [name], shown_if), setup_group("", name, (name, [""]))]


def requirement_groups(decision: str, typed: str) -> list[Group]:
    """Each argument is names of the setup, with spaces between."""
    return [
        Group(UNCERTAINTY_AND_REQUIREMENT, ["requirement", *setup_group("", decision).names]),
        replace(
            setup_group(_("A requirement that is not in the list"), f"{typed} requirement_source"),
            folded=True,
        ),
    ]


def measurement_layout(*questions: Group) -> list[Group]:
    return [
        form_groups.WHEN_AND_WHO,
        *questions,
        Group("", ["profile"]),
        form_groups.INSTRUMENTS,
        form_groups.CONDITIONS,
    ]


def spectra_layout(*questions: Group) -> list[Group]:
    """For work that starts from finished spectra, whether this laboratory's or another's."""
    return [
        form_groups.WHEN_AND_WHO,
        setup_group(_("What is tested"), "construction mass"),
        *questions,
        *form_groups.OWN_OR_OTHERS_DATA,
        form_groups.CONDITIONS,
    ]


def level_columns(work: Fieldwork) -> list[Column]:
    return [*band_columns(work.setup.bands, work.setup.centres), OVERLOAD, EXCLUDED]


def receiving_room_blocks(work: Fieldwork) -> list[Block]:
    times = band_columns(work.setup.bands, work.setup.centres, Kind.POSITIVE)
    blocks = [
        Block("background", _("Background noise"), level_columns(work)),
        Block("reverberation", _("Reverberation time, s"), times, most_rows=MOST_DECAYS),
    ]
    return [_on_loan(work, each) if each.role in work.on_loan else each for each in blocks]


def _on_loan(work: Fieldwork, block: Block) -> Block:
    lender = work.on_loan[block.role][0].measurement
    note = gettext("Taken from “%(measurement)s”. Fill this in only if it was measured again.")
    return replace(block, is_alternative=True, note=note % {"measurement": lender})
