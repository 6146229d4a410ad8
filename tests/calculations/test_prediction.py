import json
from pathlib import Path

import pytest

from calculations import prediction
from calculations.bands import RATED_BANDS, reductions_in_octaves
from calculations.documents import InputError
from calculations.prediction.documents import Material
from calculations.prediction.junctions import vibration_reduction
from calculations.prediction.plates import Plate, critical_frequency, radiation_factor
from calculations.registry import calculate

ANNEX_E = json.loads((Path(prediction.__file__).parent / "cases.json").read_text())[0]["input"]
OCTAVES = list(ANNEX_E["floor"]["Ln"])
SLAB = {
    **{"critical_frequency": 134, "internal_loss": 0.006, "length": 5, "width": 4},
    "edges": 2
    * [
        {"length": 5, "mass": 96, "critical_frequency": 390, "continues": True},
        {"length": 4, "mass": 190, "critical_frequency": 298, "continues": False},
    ],
}


def flat(level, bands="octave"):
    return dict.fromkeys(RATED_BANDS[bands], level)


def used(result, element, quantity):
    return next(
        each for each in result.inputs if (each.element, each.quantity) == (element, quantity)
    )


def keys(result):
    return [finding.key for finding in result.findings]


def test_junctions_of_annex_e():
    assert vibration_reduction("rigid_cross", "corner", 322, 96) == pytest.approx(10.3, abs=0.05)
    assert vibration_reduction("rigid_cross", "through", 322, 96) == pytest.approx(1.3, abs=0.05)
    assert vibration_reduction("rigid_t", "corner", 322, 190) == pytest.approx(6.0, abs=0.05)
    assert vibration_reduction("rigid_t", "through", 100, 1000) == pytest.approx(5.7 + 14.1 + 5.7)


def test_edges_and_reverberation_times_of_annex_e():
    plate = Plate(Material(**SLAB), mass=322, area=20)
    assert plate.laboratory_absorption() == pytest.approx(0.154, abs=0.002)
    assert plate.edge_absorptions()[:2] == pytest.approx([0.388, 0.274], abs=0.002)
    assert plate.times("500", "octave") == pytest.approx((0.149, 0.104), abs=0.002)


@pytest.mark.parametrize(
    ("quantity", "tolerances"),
    [("situ_correction", [0.1] * 6), ("absorption_length", [0.3] * 6), ("Ln", [2, *[0.3] * 4, 2])],
)
def test_the_floor_of_annex_e_from_its_material(quantity, tolerances):
    found = used(
        calculate(ANNEX_E | {"floor": {"area": 20, "mass": 322, "material": SLAB}}),
        "floor",
        quantity,
    )
    assert found.origin.kind == "estimated"
    for band, tolerance in zip(OCTAVES, tolerances, strict=True):
        assert abs(found.levels[band] - ANNEX_E["floor"][quantity][band]) <= tolerance + 1e-9, band


def test_critical_frequency_and_each_branch_of_the_radiation_factor():
    assert critical_frequency(3500, 0.14) == pytest.approx(131.07, abs=0.01)
    # For 5 × 4 m, f11 is 2962/fc: at most fc/2 when fc is 100 or 400 Hz, but not at 50 Hz.
    assert radiation_factor(400, 100, 5, 4) == pytest.approx(1.1547, abs=1e-4)
    assert radiation_factor(100, 100, 5, 4) == 2
    assert radiation_factor(100, 400, 5, 4) == pytest.approx(0.765 * 0.07113 + 0.00343, abs=1e-4)
    assert radiation_factor(5, 400, 5, 4) == pytest.approx(80 * (5 / 340) ** 2)
    assert radiation_factor(20, 50, 5, 4) == pytest.approx(80 * (20 / 340) ** 2)
    assert radiation_factor(100, 50, 5, 4) == pytest.approx(1.0195, abs=1e-4)
    assert radiation_factor(500, 50, 5, 4) == pytest.approx(1.0541, abs=1e-4)


def wall(**fields):
    """As large and as insulating as the floor, with l = a, so its path is Ln − K."""
    return {"name": "W", "area": 10, "junction_length": 10, "R": flat(50), "K": 10, **fields}


def rooms(**fields):
    floor = {"area": 10, "mass": 300, "Ln": flat(70), "R": flat(50)}
    usual = {"bands": "octave", "arrangement": "vertical", "volume": 62.5, "floor": floor}
    return {"method": "impact_prediction", **usual, "flanking": [wall()], **fields}


def test_paths_their_sum_and_their_shares():
    result = calculate(rooms())
    assert (result.direct.levels["500"], result.flanking[0].levels["500"]) == (70, 60)
    assert (result.normalized.levels["500"], result.standardized.levels["500"]) == (70.4, 67.4)
    assert (result.direct.share, result.flanking[0].share) == (90.9, 9.1)
    assert used(result, "floor", "absorption_length").origin is None
    assert result.findings == []


def test_a_ceiling_lowers_only_the_direct_path_and_a_lining_only_its_own():
    result = calculate(rooms(ceiling_reduction=flat(12), flanking=[wall(lining=flat(4)), wall()]))
    assert [path.levels["500"] for path in (result.direct, *result.flanking)] == [58, 56, 60]


@pytest.mark.parametrize(
    ("fields", "level"),
    [
        ({"K": 0}, 67),  # K is raised to 10 lg(10 × 0.2)
        ({"K": 0, "absorption_length": flat(10)}, 70),
        ({"K": -5, "absorption_length": flat(10)}, 70),  # Dv is not below 0
        ({"R": flat(40)}, 65),
        ({"situ_correction": flat(-2)}, 59),
    ],
)
def test_a_flanking_path(fields, level):
    assert calculate(rooms(flanking=[wall(**fields)])).flanking[0].levels["500"] == level


def test_rooms_side_by_side_in_thirds():
    floor = {"area": 10, "mass": 300, "Ln": flat(70, "third"), "R": flat(50, "third")}
    joint = {
        "K": None,
        "junction": "rigid_cross",
        "perpendicular_mass": 300,
        "R": flat(50, "third"),
    }
    paths = [wall(path="through", **joint), wall(path="corner", **joint)]
    result = calculate(rooms(arrangement="horizontal", bands="third", floor=floor, flanking=paths))
    assert (result.direct, result.normalized.levels["100"]) == (None, 64.3)  # 70 − 8.7 + 3
    assert (result.accuracy.usual, result.accuracy.bias) == (3, 5)


def test_a_path_from_a_laboratory_test():
    tested = {"name": "L", "Ln_f": flat(50), "junction_length": 4, "laboratory_area": 20}
    tested |= {"laboratory_junction_length": 4, "source_correction": flat(-1)}
    assert calculate(rooms(laboratory_flanking=[tested])).flanking[1].levels["500"] == 52


@pytest.mark.parametrize(
    ("kind", "stiffness", "at_125", "at_500"),
    [("screed", [20, 20], 11.8, 29.8), ("dry", [10], 15.7, 39.8), ("dry", [100], 0, 19.8)],
)
def test_floating_floors(kind, stiffness, at_125, at_500):
    """100 kg/m² on 10 MN/m³ resonates at 50.6 Hz, and on 100 at 160 Hz."""
    covering = {"floating": kind, "mass": 100, "stiffness": stiffness}
    levels = used(calculate(rooms(covering=covering)), "covering", "reduction").levels
    assert (levels["125"], levels["500"]) == (at_125, at_500)


@pytest.mark.parametrize(("known", "found"), [("Ln", "R"), ("R", "Ln")])
def test_one_of_r_and_ln_gives_the_other(known, found):
    result = calculate(rooms(floor={"area": 10, "mass": 300, known: flat(70)}))
    assert used(result, "floor", found).levels["1000"] == 43 + 90 - 70
    assert keys(result) == [f"reciprocity_range.{found}"]


def test_r_gives_ln_in_thirds():
    floor = {"area": 10, "mass": 300, "R": flat(50, "third")}
    levels = calculate(rooms(bands="third", floor=floor, flanking=[])).direct.levels
    assert (levels["100"], levels["1000"]) == (38 + 60 - 50, 38 + 90 - 50)


def test_a_band_beyond_the_rated_ones_is_used_where_every_spectrum_has_it():
    floor = FLOOR | {"Ln": flat(70) | {"63": 70, "4000": 70}, "R": flat(50) | {"63": 50}}
    result = calculate(rooms(floor=floor, flanking=[wall(R=floor["R"])]))
    assert set(result.normalized.levels) == {"63", "125", "250", "500", "1000", "2000"}


def test_an_element_with_an_opening_may_be_smaller_than_its_plate():
    assert calculate(rooms(flanking=[wall(area=7, mass=99, material=PANEL)])).findings == []


JOINT = {"K": None, "junction": "rigid_t", "path": "corner"}
FLOOR = rooms()["floor"]
PANEL = SLAB | {"length": 2.5}  # 10 m², as these elements are
THIN_PANEL = PANEL | {"critical_frequency": 1300}


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        (
            {"floor": FLOOR | {"light": True}, "covering": {"reduction": flat(9)}},
            ["covering_mismatch.heavy"],
        ),
        ({"covering": {"reduction": flat(9), "measured_on": "light"}}, ["covering_mismatch.light"]),
        ({"flanking": [wall(**JOINT, perpendicular_mass=29)]}, ["junction_range.masses"]),
        ({"flanking": [wall(**JOINT, perpendicular_mass=30)]}, []),
        (
            {"flanking": [wall(**JOINT, perpendicular_mass=30, light=True)]},
            ["junction_range.light"],
        ),
        ({"floor": FLOOR | {"Ln": None, "mass": 99, "material": PANEL}}, ["not_homogeneous"]),
        ({"flanking": [wall(mass=32, material=THIN_PANEL)]}, ["defaults_kept"]),
        ({"flanking": [wall(mass=33, material=THIN_PANEL)]}, []),
        (
            {"flanking": [wall(mass=99, material=PANEL | {"internal_loss": 0.031})]},
            ["defaults_kept"],
        ),
    ],
)
def test_the_detailed_models_range(fields, expected):
    assert keys(calculate(rooms(**fields))) == expected


def simple(floor_mass=300, walls=(200,), **fields):
    usual = {"floor_mass": floor_mass, "flanking_masses": list(walls), "volume": 31.25}
    return {"method": "impact_prediction_simplified", **usual, **fields}


@pytest.mark.parametrize(
    ("floor", "walls", "expected", "findings"),
    [
        (274, 100, 2, []),
        (275, 100, 3, []),
        (300, 125, 3, []),
        (300, 126, 2, []),
        (550, 100, 5, []),
        (300, 99, 3, ["table_walls"]),
        (300, 501, 0, ["table_walls"]),
        (601, 500, 1, ["formula"]),
        (950, 100, 6, ["table_floor", "formula"]),
    ],
)
def test_table_1_its_ties_and_its_edges(floor, walls, expected, findings):
    result = calculate(simple(floor, [walls]))
    assert (result.K, [finding.cause for finding in result.findings]) == (expected, findings)


def test_given_ratings_replace_the_estimates():
    result = calculate(simple(700, equivalent_rating=66, covering={"delta_Lw": 20}))
    assert (result.rating, result.standardized_rating, result.findings) == (49, 49, [])


@pytest.mark.parametrize(
    ("mass", "stiffness", "delta", "causes"),
    [(30, [20, 20], 26, []), (80, [10], 38, ["mass"]), (30, [100], 14, ["stiffness"])],
)
def test_a_dry_floating_floor(mass, stiffness, delta, causes):
    result = calculate(simple(covering={"floating": "dry", "mass": mass, "stiffness": stiffness}))
    assert (result.delta_Lw, [finding.cause for finding in result.findings]) == (delta, causes)


def test_reductions_are_averaged_by_what_gets_through():
    assert reductions_in_octaves({"100": 10, "125": 20, "160": 20}) == {
        "125": pytest.approx(13.98, abs=0.01)
    }


@pytest.mark.parametrize(
    ("document", "path"),
    [
        (rooms(flanking=[wall(R={"125": 50})]), "flanking/0/R/250"),
        (rooms(flanking=[wall(K=None)]), "flanking/0/junction"),
        (rooms(floor={"area": 10, "mass": 300}), "floor/Ln"),
        (rooms(covering={"delta_Lw": 20}), "covering/delta_Lw"),
        (rooms(covering={"floating": "dry", "mass": 20}), "covering/stiffness"),
        (rooms(arrangement="horizontal", flanking=[]), "flanking"),
        (rooms(arrangement="horizontal", ceiling_reduction=flat(3)), "ceiling_reduction"),
        (rooms(flanking=[wall(origins={"r": {}})]), "flanking/0/origins/r"),
        (rooms(floor=FLOOR | {"material": SLAB}), "floor/material"),
        (simple(origins={"mass": {}}), "origins/mass"),
        (simple(0), "floor_mass"),
        (simple(walls=[]), "flanking_masses"),
        (simple(covering={}), "covering"),
    ],
)
def test_bad_input_names_its_field(document, path):
    with pytest.raises(InputError) as refusal:
        calculate(document)
    assert list(refusal.value.problems) == [path]
