"""The detailed model's form, and a grid for each spectrum that is typed in."""

from collections.abc import Iterator, Sequence

from django.utils.translation import gettext_lazy as _

from calculations.bands import RATED_BANDS, band_range
from calculations.physics import ranges
from calculations.physics.bounds import Range
from labsite.core.forms import Group, Words
from labsite.methods.base.fieldwork import Fieldwork
from labsite.methods.base.form_groups import part_group, setup_group
from labsite.methods.base.sheets import Block, Kind, Sheet, band_columns
from labsite.methods.prediction.setup import FLOATING, TYPED, DetailedSetup, ElementSetup
from labsite.methods.prediction.wording import PLACES, QUANTITIES

WHEN_AND_WHO = Group(_("When and who"), ["label", "started_at", "staff"])
CLIENTS_DATA = Group("", ["client_data"])
_PRESENT = ["catalogue", *TYPED]
_RANGES = {  # by how a grid's role ends
    "_R": ranges.SOUND_REDUCTION,
    "_reduction": ranges.IMPROVEMENT,
    "_lining": ranges.IMPROVEMENT,
    "_correction": ranges.IN_SITU_CORRECTION,
    "_absorption_length": ranges.ABSORPTION_LENGTH,
}


def range_of_bands(role: str) -> Range:
    return next((each for end, each in _RANGES.items() if role.endswith(end)), ranges.LEVEL)


def source_groups(part: str) -> list[Group]:
    return [
        part_group("", part, "catalogue", "data", "catalogue"),
        part_group("", part, "reference", "data", *TYPED, *FLOATING),
    ]


def _element_groups(part: str, data: Sequence[str]) -> list[Group]:
    return [
        *source_groups(part),
        part_group(
            "", part, "description substance thickness mass critical_frequency", "data", *data
        ),
        part_group("", part, "wave_speed internal_loss", "substance", "other"),
    ]


def _wall_groups(legend: Words, wall: str) -> list[Group]:
    return [
        part_group(legend, wall, "data"),
        *_element_groups(wall, _PRESENT),
        part_group("", wall, "junction K K_reference situ lining.data light", "data", *_PRESENT),
        *source_groups(f"{wall}.lining"),
    ]


LAYOUT = [
    WHEN_AND_WHO,
    setup_group(_("The rooms"), "arrangement bands length width height"),
    setup_group("", "receiving_length", ("setup.arrangement", ["horizontal"])),
    part_group(PLACES["floor"], "floor", "data"),
    *_element_groups("floor", ["material", *_PRESENT]),
    part_group("", "floor", "situ light"),
    part_group(_("On the floor, and under it"), "covering", "data"),
    *source_groups("covering"),
    part_group("", "covering", "mass stiffness", "data", "screed", "dry"),
    part_group("", "covering", "on_light_floor", "data", *TYPED),
    setup_group("", "ceiling.data", ("setup.arrangement", ["vertical"])),
    *source_groups("ceiling"),
    setup_group(PLACES["far_floor"], "far_floor.data", ("setup.arrangement", ["horizontal"])),
    *source_groups("far_floor"),
    *_wall_groups(_("Wall 1, along the length"), "wall_1"),
    *_wall_groups(_("Wall 2, along the width"), "wall_2"),
    *_wall_groups(_("Wall 3, opposite wall 1"), "wall_3"),
    *_wall_groups(_("Wall 4, opposite wall 2"), "wall_4"),
    part_group(_("Other data"), "tested_path", "used"),
    part_group(
        "",
        "tested_path",
        "description reference junction_length laboratory_area laboratory_junction_length damped",
        "used",
        "true",
    ),
    CLIENTS_DATA,
]


def _in_situ(element: ElementSetup) -> list[str]:
    return ["situ_correction", "absorption_length"] if element.situ == "typed" else []


def typed_spectra(setup: DetailedSetup) -> Iterator[tuple[str, list[str]]]:
    """Each part, with the quantities that are typed in for it."""
    yield "floor", (["Ln", "R"] if setup.floor.data in TYPED else []) + _in_situ(setup.floor)
    yield "covering", ["reduction"] if setup.covering.data in TYPED else []
    if setup.arrangement == "vertical":
        yield "ceiling", ["ceiling_reduction"] if setup.ceiling.data in TYPED else []
    else:
        yield "far_floor", ["lining"] if setup.far_floor.data in TYPED else []
    for name in dict.fromkeys(map(setup.describing, setup.radiating_walls)):
        wall = getattr(setup, name)
        own = {"R": wall.data in TYPED, "lining": wall.lining.data in TYPED}
        yield name, [quantity for quantity, is_typed in own.items() if is_typed] + _in_situ(wall)
    if setup.tested_path.used:
        corrections = (
            [] if setup.tested_path.damped else ["source_correction", "receiving_correction"]
        )
        yield "tested_path", ["Ln_f", *corrections]


def sheets(work: Fieldwork) -> list[Sheet]:
    bands = work.setup.bands
    centres = band_range(bands, float(RATED_BANDS[bands][0]), 5000)
    optional = set(centres) - set(RATED_BANDS[bands])

    def block(part: str, quantity: str) -> Block:
        kind = Kind.POSITIVE if quantity == "absorption_length" else Kind.LEVEL
        columns = band_columns(bands, centres, kind)
        role = f"{part}_{quantity}"
        signed = range_of_bands(role) in (ranges.IMPROVEMENT, ranges.IN_SITU_CORRECTION)
        return Block(role, QUANTITIES[quantity], columns, 1, 1, optional, signed=signed)

    return [
        Sheet([block(part, quantity) for quantity in quantities], name=part, label=PLACES[part])
        for part, quantities in typed_spectra(work.setup)
        if quantities
    ]
