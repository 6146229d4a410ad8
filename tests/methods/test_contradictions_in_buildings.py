"""Each relation of the impact, power and prediction methods: it fires, and it has its words."""

import pytest

from calculations.documents import InputError
from calculations.findings import Severity
from calculations.registry import calculate
from labsite.methods.registry import all_methods
from labsite.methods.wording.remarks import remarks_on
from tests.calculations.test_impact import THIRDS, known, measured
from tests.calculations.test_power import BOX, flat, mode, on_a_surface, power, unit
from tests.calculations.test_prediction import FLOOR, JOINT, PANEL, rooms, wall
from tests.calculations.test_prediction import flat as octaves


def thirds(level, **bands):
    return dict.fromkeys(THIRDS, level) | {name[1:]: value for name, value in bands.items()}


def room(volume, time, **fields):
    return measured(62, volume=volume, reverberation=thirds(time), **fields)


def covering(floor="heavy", **spectra):
    return {"method": "floor_covering", "floor": floor, **spectra}


def surface(grade=2, **fields):
    return power(grade=grade, pressure=on_a_surface(**fields))


def compared(own, reference, reference_power, count=3):
    readings = {"readings": [flat(own)] * count, "reference_readings": [flat(reference)] * 3}
    return power(comparison={**readings, "reference_power": flat(reference_power)})


def simplified(**fields):
    usual = {"floor_mass": 322, "flanking_masses": [190, 190, 96, 96], "volume": 50}
    return {"method": "impact_prediction_simplified", **usual, **fields}


def floating(mass, stiffness):
    return rooms(covering={"floating": "screed", "mass": mass, "stiffness": [stiffness]})


RISING = {"125": 35, "250": 39, "500": 49, "1000": 57, "2000": 65}
INDOORS_AT_7 = {"of": "indoor_air", "nominal": 7, "actual": 7}
SOUND = [
    room(50, 0.5),
    room(50, 3),  # bare concrete
    room(6000, 1.8),  # a sports hall
    room(400, 0.8),
    room(200, 5, setting="laboratory"),
    measured(62, background=[thirds(20, f3150=63)]),
    measured(62, background=[thirds(65)]),
    covering(bare=thirds(70), covered=thirds(70.5)),
    power(levels=flat(50) | {"250": 75}),  # a tone
    surface(readings=[flat(50)] * 5, further_planes=1),
    surface(readings=[flat(50)] * 3, further_planes=2),
    surface(readings=[flat(50)] * 9, **BOX, K2=2),
    surface(1, readings=[flat(50)] * 20, K2=0.5),
    surface(unit=[1.2, 1.6, 0.05], radius=2.01),
    compared(50, 75, 80),
    simplified(equivalent_rating=70),
    rooms(floor=FLOOR | {"R": RISING}),
    floating(80, 8),
]
BLOCKS = [
    (measured(30, background=[thirds(62)]), "below_background.bands"),
    (covering(bare=thirds(50), covered=thirds(70)), "covering_louder.levels"),
    (covering(reduction=thirds(-20)), "covering_louder.reduction"),
    (surface(background=[flat(60)]), "below_background.bands"),
    (surface(radius=1, unit=[2, 1, 0.5]), "radius_too_small.inside"),  # d0 = 1.22 m
]
DEVIATIONS = [
    (measured(readings=[thirds(60)] * 3 + [thirds(60, f500=6)]), "stray_cell.source"),
    (measured(readings=[thirds(60, f500=16)] * 4), "stray_band.source"),
    (measured(background=[thirds(35, f500=3.5)]), "stray_band.background"),
    (measured(background=[thirds(15, f500=150)]), "below_background.some_bands"),
    (measured(reverberation=thirds(0.5, f500=5)), "reverberation_implausible.band"),
    (room(50, 8), "reverberation_implausible.long"),
    (room(50_000, 0.5), "reverberation_implausible.short"),
    (room(100, 5), "room_implausible.time"),
    (room(50, 0.15), "room_implausible.time"),
    (room(5, 0.5), "room_implausible.small"),
    (room(500, 0.5), "room_implausible.large"),
    (known(bands="third", levels=thirds(6.2)), "inaudible.levels"),
    ({"method": "bare_floor", "levels": thirds(70, f100=7)}, "stray_band.levels"),
    (covering(bare=thirds(70), covered=thirds(50, f800=5)), "stray_band.covered"),
    (covering("light1", bare=thirds(50), covered=thirds(70)), "covering_louder.levels"),
    (power(levels=flat(60) | {"500": 6}), "stray_band.power"),
    (surface(readings=[flat(50)] * 9), "grade_not_met.positions"),
    (surface(1, readings=[flat(50)] * 19), "grade_not_met.positions"),
    (surface(K2=2.1), "grade_not_met.environment"),
    (surface(K2=None, volume=200, reverberation=flat(1)), "grade_not_met.environment"),
    (surface(radius=20), "size_unusual.radius"),
    (surface(**BOX | {"distance": 0.1}), "size_unusual.distance"),
    (surface(unit=[2, 1, 0.5]), "radius_too_small.near"),
    (compared(50, 75, 80, count=1), "grade_not_met.comparison"),
    (compared(75, 50, 80), "reference_implausible.quieter"),
    (compared(50, 80, 75), "reference_implausible.room"),
    (unit(modes=[mode(temperatures=[INDOORS_AT_7])]), "temperature.unusual"),
    (simplified(covering={"delta_Lw": 1.9}), "improvement_small"),
    (rooms(floor=FLOOR | {"situ_correction": octaves(-15)}), "building_unusual.correction"),
    (rooms(flanking=[wall(R=octaves(4))]), "building_unusual.insulation"),
    (simplified(volume=500), "building_unusual.volume"),
    (simplified(volume=5), "building_unusual.volume"),
    (simplified(flanking_masses=[1900, *[100] * 5]), "building_unusual.mass"),
    (simplified(equivalent_rating=43), "rating_against_mass"),
    (rooms(volume=500), "building_unusual.room_height"),
    (rooms(floor=FLOOR | {"Ln": RISING, "R": octaves(70)}), "spectra_swapped"),
    (rooms(floor=FLOOR | {"Ln": octaves(70) | {"500": 7}}), "stray_band.Ln"),
    (
        rooms(floor=FLOOR | {"absorption_length": octaves(100)}),
        "building_unusual.absorption_length",
    ),
    (rooms(flanking=[wall(area=1)]), "building_unusual.wall_height"),
    (rooms(flanking=[wall(area=100, junction_length=50)]), "building_unusual.floor_depth"),
    (rooms(flanking=[wall(mass=1700, material=PANEL)]), "building_unusual.coincidence"),
    (
        rooms(flanking=[wall(**JOINT, mass=96, perpendicular_mass=960)]),
        "building_unusual.junction_mass",
    ),
    (floating(8, 8), "building_unusual.screed"),
    (floating(80, 1.5), "building_unusual.stiffness"),
]


def alarms(document):
    return [each for each in calculate(document).findings if each.severity != Severity.NOTE]


@pytest.mark.parametrize("document", SOUND)
def test_ordinary_work_is_silent(document):
    assert alarms(document) == []


@pytest.mark.parametrize(
    ("document", "key", "severity"),
    [*((*each, "block") for each in BLOCKS), *((*each, "deviation") for each in DEVIATIONS)],
)
def test_a_contradiction_is_raised_and_worded(document, key, severity):
    found = alarms(document)
    assert [(each.key, each.severity) for each in found] == [(key, severity)]
    method = all_methods()[document["method"].removesuffix("_test")]
    assert "%" not in str(remarks_on(found, method)[0])


def test_one_position_and_a_k2_of_9_are_not_of_grade_1():
    document = surface(1, readings=[flat(50)], K2=9) | {"test_standard": "GOST 31273"}
    assert {each.cause for each in alarms(document)} == {"positions", "environment"}


def test_a_surface_must_fit_its_room():
    found = alarms(surface(K2=None, volume=16, reverberation=flat(0.3)))[-1]
    assert (found.key, found.severity) == ("surface_beyond_room", "block")
    assert found.values == {"enclosed": 16.8, "volume": 16}  # ⅔ π 2³


def test_a_stray_cell_is_named_by_its_row_in_the_grid():
    readings = [thirds(60), thirds(60, f500=6), thirds(60), thirds(60)]
    (found,) = alarms(measured(readings=readings, places=[{"row": n} for n in (1, 3, 4, 5)]))
    assert found.values == {"reading": 3, "quantities": ["500"]}


@pytest.mark.parametrize(
    ("document", "advice"),
    [
        (room(50, 500), "If it is in milliseconds, enter 0.5"),
        (surface(radius=2000), "If it is in millimetres, enter 2"),
        (simplified(floor_mass=0.322), "If it is in tonnes, enter 322"),
        (floating(80, 8e6), "If it is in newtons, enter 8"),
        (known(requirement={"maximum": 6}), "If the decimal mark slipped, enter 60"),
    ],
)
def test_a_figure_in_the_wrong_unit_is_refused(document, advice):
    with pytest.raises(InputError, match=advice):
        calculate(document)


def test_the_floor_that_milliseconds_would_pass():
    """A = 16 m², so Ln is 64.0 dB in every band."""
    result = calculate(room(50, 0.5, requirement={"maximum": 60}))
    assert (result.normalized.rating, result.verdict) == (70, "exceeds")
