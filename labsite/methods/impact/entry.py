"""The layouts of the forms, and the grids."""

from collections.abc import Sequence

from django.utils.translation import gettext_lazy as _

from calculations.bands import RATED_BANDS
from calculations.impact.measurement import FEWEST_TAPPING_POSITIONS
from calculations.physics import ranges
from calculations.physics.bounds import Range
from labsite.core.forms import Group, Words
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
    Sheet,
    band_columns,
)
from labsite.methods.impact.wording import WORDING

_UNCERTAINTY_AND_REQUIREMENT = _("Uncertainty and requirement")
_ASSESSMENT = "situation standard_uncertainty maximum rule with_CI"
_REQUIREMENT_SOURCE = setup_group("", "requirement_source")
_POSITIONS = [
    Column(f"extras.{name}", WORDING[f"column.{name}"], Kind.ORDINAL)
    for name in ("tapping", "microphone")
]

MEASUREMENT_QUESTIONS = [
    setup_group("", "setting bands volume low_bands"),
    setup_group(_UNCERTAINTY_AND_REQUIREMENT, _ASSESSMENT.replace("rule", "judged rule")),
]
RATING_QUESTIONS = [
    setup_group("", "quantity bands low_bands"),
    setup_group(_UNCERTAINTY_AND_REQUIREMENT, _ASSESSMENT),
]
COVERING_QUESTIONS = [setup_group("", "floor given standard_uncertainty")]
BARE_FLOOR_QUESTIONS = [setup_group("", "delta_Lw")]

MEASUREMENT_LAYOUT = [
    form_groups.WHEN_AND_WHO,
    setup_group(_("What is tested"), "construction source_room receiving_room"),
    *MEASUREMENT_QUESTIONS,
    _REQUIREMENT_SOURCE,
    Group("", ["profile"]),
    form_groups.INSTRUMENTS,
    form_groups.CONDITIONS,
]


def layout_with(questions: Sequence[Group]) -> list[Group]:
    """For work that starts from finished spectra, whether this laboratory's or another's."""
    return [
        form_groups.WHEN_AND_WHO,
        setup_group(_("What is tested"), "construction mass"),
        *questions,
        _REQUIREMENT_SOURCE,
        *form_groups.OWN_OR_OTHERS_DATA,
        form_groups.CONDITIONS,
    ]


def measurement_sheets(work: Fieldwork) -> list[Sheet]:
    bands, centres = work.setup.bands, work.setup.centres
    levels = [*band_columns(bands, centres), OVERLOAD, EXCLUDED]
    times = band_columns(bands, centres, Kind.POSITIVE)
    blocks = [
        Block(
            "source",
            _("Levels with the tapping machine, dB"),
            [*_POSITIONS, *levels],
            rows=FEWEST_TAPPING_POSITIONS,
            needed_rows=FEWEST_TAPPING_POSITIONS,
            also_needed=_POSITIONS[:1],
        ),
        Block("background", _("Background noise"), levels),
        Block("reverberation", _("Reverberation time, s"), times, most_rows=MOST_DECAYS),
    ]
    return [Sheet(blocks)]


def _thirds(role: str, title: Words) -> Block:
    return Block(role, title, band_columns("third", RATED_BANDS["third"]), most_rows=1)


def rating_sheets(work: Fieldwork) -> list[Sheet]:
    columns = band_columns(work.setup.bands, work.setup.centres)
    return [Sheet([Block("levels", _("Levels, dB"), columns, most_rows=1)])]


def covering_sheets(work: Fieldwork) -> list[Sheet]:
    if work.setup.given == "reduction":
        return [Sheet([_thirds("reduction", _("Reduction ΔL, dB"))])]
    bare = _thirds("bare", _("Without the covering, dB"))
    return [Sheet([bare, _thirds("covered", _("With the covering, dB"))])]


def covering_range(role: str) -> Range:
    return ranges.IMPROVEMENT if role == "reduction" else ranges.LEVEL


def bare_floor_sheets(work: Fieldwork) -> list[Sheet]:
    return [Sheet([_thirds("levels", _("Levels, dB"))])]
