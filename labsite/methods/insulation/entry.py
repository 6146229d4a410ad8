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


def roomy(group: Group) -> Group:
    """A line for each field, since its choices or its help are long."""
    return replace(group, css_class="roomy")


def room_groups(name: str, shown_if: tuple[str, Sequence[str]] | None = None) -> list[Group]:
    """A room of the project; failing that, its description."""
    return [roomy(Group("", [name], shown_if)), setup_group("", name, (name, [""]))]


def requirement_groups(decision: str, typed: str) -> list[Group]:
    """Each argument is names of the setup, with spaces between."""
    return [
        roomy(Group(UNCERTAINTY_AND_REQUIREMENT, ["requirement"])),
        setup_group("", decision),
        setup_group(_("A requirement that is not in the list"), f"{typed} requirement_source"),
    ]


def measurement_layout(*questions: Group, requirement: list[Group]) -> list[Group]:
    return [
        form_groups.WHEN_AND_WHO,
        *questions,
        Group("", ["profile"]),
        *requirement,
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
    return [_shared(work, each) for each in blocks]


def _shared(work: Fieldwork, block: Block) -> Block:
    if rows := work.on_loan.get(block.role):
        note = gettext("Taken from “%(measurement)s”. Fill this in only if it was measured again.")
        return replace(
            block,
            is_alternative=True,
            needed_rows=0,
            note=note % {"measurement": rows[0].measurement},
            borrowed=[row for row in rows if block.uses(row) and not row.archived],
        )
    if borrowers := [each for each, roles in work.lent_to.items() if block.role in roles]:
        if submitted := [each for each in borrowers if each.locked]:
            note = gettext("“%(measurement)s” has been submitted with these figures.")
        else:
            note = gettext("These figures serve “%(measurement)s” too.")
        return replace(block, note=note % {"measurement": (submitted or borrowers)[0]})
    return block
