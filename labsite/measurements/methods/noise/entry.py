"""What the engineer is asked: the details form, and a grid for each point and period."""

from typing import Annotated

from django.utils.translation import gettext_lazy as _
from pydantic import AfterValidator, Field

from calculations.bands import Bands
from calculations.documents import Flag
from calculations.noise.document import NOISE_BANDS, REQUIRED_LEVELS, Character, Period
from calculations.noise.rules import Origin
from labsite.core.forms import Group
from labsite.measurements import layout
from labsite.measurements import sheets as grid
from labsite.measurements.fieldwork import Fieldwork
from labsite.measurements.on_site import CLIMATE, WEATHER, site_block
from labsite.measurements.setup import ASK_BANDS, Ask, Setup
from labsite.measurements.sheets import Block, Column, Kind, Sheet
from labsite.projects.models import Point

_READINGS_AT_A_POINT = 3

CHARACTERS = {
    "steady": _("steady"),
    "fluctuating": _("fluctuating"),
    "intermittent": _("intermittent"),
    "impulsive": _("impulsive"),
}
ORIGINS = {
    "industrial": _("industrial, or equipment"),
    "road": _("road traffic"),
    "air": _("aircraft"),
    "rail": _("railway"),
    "rail_exempt": _("railway: long diesel trains, or above 250 km/h"),
}


def _day_then_night(periods: list[Period]) -> list[Period]:
    return sorted(set(periods))


class NoiseSetup(Setup):
    character: Annotated[Character, Ask(_("Character of the noise"), choices=CHARACTERS)] = "steady"
    origin: Annotated[Origin, Ask(_("Origin of the noise"), choices=ORIGINS)] = "industrial"
    bands: Annotated[Bands, ASK_BANDS] = "octave"
    periods: Annotated[
        list[Period],
        Field(min_length=1),
        AfterValidator(_day_then_night),
        Ask(_("Periods"), choices={"day": _("day, 07:00–23:00"), "night": _("night, 23:00–07:00")}),
    ] = ["day"]
    tonal: Annotated[Flag, Ask(_("The noise is tonal"))] = False
    known_source: Annotated[
        Flag,
        Ask(
            _("A known source is rated"), _("Untick to rate the overall noise, with no background.")
        ),
    ] = True
    round_the_clock: Annotated[
        Flag,
        Ask(
            _("The source runs alike day and night"),
            _("A point with no night readings is then rated for the night from its day readings."),
        ),
    ] = False
    own_equipment: Annotated[
        Flag,
        Ask(
            _("The source is the building's own equipment"),
            _("Lifts, pumps, ventilation: the limits are lowered by 5 dB."),
        ),
    ] = False
    with_spectra: Annotated[Flag, Ask(_("Spectra are measured too"))] = False
    from_events: Annotated[Flag, Ask(_("LAeq is worked out from single events (LAE)"))] = False

    @property
    def is_steady(self) -> bool:
        return self.character == "steady"

    @property
    def has_spectra(self) -> bool:
        return self.is_steady or self.with_spectra

    @property
    def has_events(self) -> bool:
        return self.from_events and not self.is_steady

    @property
    def needs_durations(self) -> bool:
        return self.character == "fluctuating" or self.has_events


LAYOUT = [
    layout.WHEN_AND_WHO,
    Group(
        _("The noise"),
        [
            *("sources", "setup.character", "setup.origin", "setup.bands", "setup.tonal"),
            *("setup.known_source", "setup.round_the_clock", "setup.own_equipment"),
        ],
    ),
    Group(
        "",
        ["setup.with_spectra", "setup.from_events"],
        shown_if=("setup.character", ["fluctuating", "intermittent", "impulsive"]),
    ),
    Group(_("Points and limits"), ["points", "setup.periods", "limits", "profile"]),
    layout.INSTRUMENTS,
    Group(
        _("Weather and conditions"),
        [
            *("temperature", "humidity", "wind_speed", "pressure", "precipitation"),
            *("windscreen", "all_weather_microphone", "conditions", "place", "client_data"),
        ],
    ),
]


def rated_periods(work: Fieldwork) -> list[str]:
    """A source that runs round the clock is rated in each period that has a limit (7.14)."""
    limited = (limit.period for limit in work.limits if work.setup.round_the_clock)
    return sorted({*work.setup.periods, *limited})


def shown_levels(work: Fieldwork) -> tuple[str, ...]:
    """Steady noise needs no maximum, but one that was imported or typed must not go unseen."""
    setup: NoiseSetup = work.setup
    if setup.is_steady and any("LAmax" in row.levels for row in work.readings):
        return ("LAeq", "LAmax")
    return REQUIRED_LEVELS[setup.character]


def sheets(work: Fieldwork) -> list[Sheet]:
    setup: NoiseSetup = work.setup
    blocks = {period: _blocks(work, period) for period in rated_periods(work)}
    return [
        Sheet([*blocks[period], *_reverberation(setup, point, period)], point, period)
        for period in blocks
        for point in work.points
    ]


def on_site(work: Fieldwork) -> Block:
    if all(point.indoors for point in work.points):
        return site_block(CLIMATE)
    return site_block(WEATHER, needed=("temperature", "humidity", "wind_speed"))


def _blocks(work: Fieldwork, period: str) -> list[Block]:
    setup: NoiseSetup = work.setup
    names, optional = shown_levels(work), ["LAmax"] if setup.is_steady else []
    may_stay_empty = setup.round_the_clock and period != setup.periods[0]
    source = Block(
        "source",
        _("Readings"),
        _columns(setup, names, setup.has_events),
        optional_bands=optional,
        rows=_READINGS_AT_A_POINT,
        needed_rows=0 if may_stay_empty else _READINGS_AT_A_POINT,
        also_needed=[grid.START, grid.DURATION] if setup.needs_durations else [grid.START],
    )
    background = Block(
        "background",
        _("Background noise"),
        _columns(setup, names, events=False),
        optional_bands=optional,
        needed_rows=0 if may_stay_empty else 1,
    )
    return [source, background] if setup.known_source else [source]


def _columns(setup: NoiseSetup, names: tuple[str, ...], events: bool) -> list[Column]:
    """In the order of tables A.1 and A.2, which is how laboratories' spreadsheets have them."""
    levels = grid.level_columns(names)
    if events:
        levels[0] = grid.EVENTS
    bands = grid.band_columns(setup.bands, NOISE_BANDS[setup.bands]) if setup.has_spectra else []
    figures = bands + levels if setup.is_steady else levels + bands
    return [grid.START, grid.DURATION, *figures, grid.OVERLOAD, grid.EXCLUDED]


def _reverberation(setup: NoiseSetup, point: Point, period: str) -> list[Block]:
    """Asked once for an unfurnished room, on its first sheet."""
    if not point.indoors or point.furnished or period != setup.periods[0]:
        return []
    bands: Bands = setup.bands if setup.has_spectra else "octave"
    centres = NOISE_BANDS[bands] if setup.has_spectra else ["500"]
    columns = grid.band_columns(bands, centres, Kind.POSITIVE)
    return [Block("reverberation", _("Reverberation time, s"), columns, most_rows=1)]
