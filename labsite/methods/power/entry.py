"""The form's layout, and the grids: a sheet for each mode, and one for what they share."""

from django.utils.translation import gettext_lazy as _

from calculations.power.documents import HIGHEST_INTENSITY_BAND, INTENSITY_STANDARD
from labsite.core.forms import Group
from labsite.methods.base import form_groups
from labsite.methods.base.fieldwork import Fieldwork
from labsite.methods.base.form_groups import setup_group
from labsite.methods.base.sheets import (
    EXCLUDED,
    MOST_DECAYS,
    OVERLOAD,
    Block,
    Kind,
    Sheet,
    band_columns,
)
from labsite.methods.power.setup import ModeSetup, PowerSetup
from labsite.methods.power.wording import MODES, MOST_MODES, PLACES

LAYOUT = [
    form_groups.WHEN_AND_WHO,
    setup_group(_("What is tested"), "unit ducted chiller variable_speed mounting"),
    setup_group("", "surface_absorption", ("setup.mounting", ["B", "C", "D"])),
    setup_group("", "mounting_distance", ("setup.mounting", ["C"])),
    setup_group(_("Method"), "test_standard grade bands given K low_bands"),
    setup_group("", "radius further_planes", ("setup.given", ["hemisphere"])),
    setup_group("", "distance", ("setup.given", ["box"])),
    setup_group("", "length width height", ("setup.given", ["hemisphere", "box"])),
    setup_group("", "K2 volume", ("setup.given", ["hemisphere", "box"])),
    setup_group("", "K2A", ("setup.low_bands", ["true"])),
    Group("", ["setup.air_speed", "windscreen"]),
    setup_group(_("Modes"), "mode_count declare"),
    *(
        Group(
            label,
            [f"setup.{name}.{field}" for field in ModeSetup.model_fields],
            ("setup.mode_count", [str(count) for count in range(number, MOST_MODES + 1)]),
        )
        for number, (name, label) in enumerate(MODES.items(), 1)
    ),
    form_groups.INSTRUMENTS,
    form_groups.CONDITIONS,
]


def sheets(work: Fieldwork) -> list[Sheet]:
    setup: PowerSetup = work.setup
    levels = band_columns(setup.bands, setup.centres)
    readings = [*levels, OVERLOAD, EXCLUDED]

    def block(mode: str) -> Block:
        if setup.given != "levels":
            return Block(
                f"{mode}_pressure", _("Sound pressure at each position, dB"), readings, rows=5
            )
        by_intensity = setup.test_standard == INTENSITY_STANDARD
        optional = [
            band for band in setup.centres if by_intensity and float(band) > HIGHEST_INTENSITY_BAND
        ]
        return Block(f"{mode}_power", _("Sound power levels, dB"), levels, 1, 1, optional)

    shared = []
    if setup.has_surface:
        shared.append(Block("background", _("Background noise"), readings))
    if setup.has_surface and setup.K2 is None:
        times = band_columns(setup.bands, setup.centres, Kind.POSITIVE)
        shared.append(
            Block("reverberation", _("Reverberation time, s"), times, most_rows=MOST_DECAYS)
        )
    if setup.given == "comparison":
        shared = [
            Block(
                "reference_power", _("The reference source's sound power, dB"), levels, most_rows=1
            ),
            Block(
                "reference_readings", _("Its sound pressure at each position, dB"), readings, rows=5
            ),
        ]
    modes = [Sheet([block(name)], name=name, label=MODES[name]) for name in setup.modes]
    return [*modes, Sheet(shared, name="room", label=PLACES["room"])] if shared else modes
