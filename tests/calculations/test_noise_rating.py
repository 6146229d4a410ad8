"""Figures worked by hand. Equal readings from a class 1 meter give U = 2 × 0.7 = 1.4 dB."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from calculations.documents import InputError
from calculations.registry import calculate
from tests.calculations.noise_documents import noise, points, readings, steady, survey


def rated(document, quantity="LAeq"):
    return calculate(document).quantities[quantity]


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({"origin": "air"}, (3, 0, 0)),
        ({"origin": "rail"}, (-3, 0, 0)),
        ({"origin": "rail_exempt"}, (0, 0, 0)),
        ({"origin": "rail", "tonal": True}, (0, 5, 0)),
        ({"character": "impulsive", "tonal": True}, (0, 5, 0)),
        ({"origin": "air", "tonal": True, "rules": {"source_corrections": "sum"}}, (3, 5, 0)),
        ({"origin": "air", "tonal": True, "rules": {"corrections": {"air": 7}}}, (7, 0, 0)),
        ({"tonal": True, "limit": {"includes": ["character"]}, "period": "night"}, (0, 0, 10)),
        ({"origin": "air", "tonal": True, "limit": {"includes": ["character"]}}, (3, 0, 0)),
        ({"period": "night", "rules": {"corrections": {"night": 8}}}, (0, 0, 8)),
    ],
)
def test_source_corrections(fields, expected):
    quantity = rated(noise(**fields))
    assert expected == (quantity.K3, quantity.K4, quantity.K5)
    assert quantity.corrected == 40 + sum(expected)


STEPS = [{"margin": 4, "correction": -2.2}, {"margin": 7, "correction": -0.5}]


@pytest.mark.parametrize(
    ("rule", "background", "expected"),
    [
        ("energy", 34, -1.3),  # 10 lg(1 − 0.2512) = −1.256
        ("energy", 30.1, -0.5),
        ("energy", 30, 0),
        ("energy", 37.1, None),
        (STEPS, 36.1, None),
        (STEPS, 36, -2.2),
        (STEPS, 33, -0.5),
    ],
)
def test_a_laboratorys_background_rule(rule, background, expected):
    document = noise(background=readings(background), rules={"background": rule})
    assert expected == rated(document).K1


def test_k2_takes_each_bands_time_and_500_hz_for_the_a_level():
    room = {"volume": 50, "reverberation": {"63": 0.4, "500": 1.6}}  # A = 20 and 5 m²
    quantities = calculate(steady(unfurnished_room=room)).quantities
    assert [quantities[name].K2 for name in ("63", "125", "LAeq")] == [3.0, -2, -3.0]


def test_class_2_and_another_coverage_factor():
    result = calculate(noise(meter_class=2, rules={"coverage_factor": 1.65}))
    assert (result.quantities["LAeq"].U, result.accuracy_grade) == (2.5, 2)  # 1.65 × 1.5 = 2.475


def test_one_reading_cannot_be_judged():
    quantity = rated(noise(readings=readings(20), background=[], limit={"LAeq": 55}))
    assert (quantity.U, quantity.rating, quantity.verdict) == (None, None, "undetermined")


def test_total_noise_within_the_limit_complies():
    quantity = rated(noise(background=readings(39), limit={"LAeq": 41.4}))
    assert (quantity.K1, quantity.verdict) == (None, "complies")


def test_a_single_peak_decides_the_maximum():
    # Mean 10 lg((19 × 10⁵ + 10⁶)/20) = 51.6; u_A = 0.564; U = 1.8; rating 53.4, below the peak.
    rows = readings(*[42] * 19, 52)
    quantity = rated(noise(readings=rows, limit={"LAmax": 55}), "LAmax")
    assert (quantity.rating, quantity.highest_corrected) == (53.4, 60)
    assert (quantity.excess, quantity.verdict) == (5, "exceeds")


def test_steady_noise_is_not_judged_on_its_maximum_nor_other_noise_on_its_bands():
    limit = {"LAeq": 60, "LAmax": 10, "spectrum": {"63": 10}}
    rows = readings(40, 40, 40, spectrum={"63": 30})
    verdicts = {
        character: {
            name: quantity.verdict
            for name, quantity in calculate(
                noise(character=character, readings=rows, limit=limit)
            ).quantities.items()
        }
        for character in ("steady", "fluctuating")
    }
    assert verdicts["steady"] == {"LAeq": "complies", "LAmax": None, "63": "exceeds"}
    assert verdicts["fluctuating"] == {"LAeq": "complies", "LAmax": "exceeds", "63": None}


def test_thirds_are_summed_into_octaves_for_an_octave_limit():
    result = calculate(steady("third", limit={"spectrum": {"63": 36}}))  # 30 + 10 lg 3 = 34.8
    assert (result.quantities["63"].rating, result.quantities["63"].verdict) == (31.4, None)
    assert (result.octaves["63"].rating, result.verdict) == (36.2, "exceeds")


def test_thirds_are_judged_as_they_are_against_a_limit_in_thirds():
    result = calculate(steady("third", limit={"spectrum": {"50": 36, "63": 36}}))
    assert (result.quantities["63"].verdict, result.octaves) == ("complies", {})


def test_the_worst_point_is_the_greatest_proven_excess():
    site = points(3)
    for point, level, background in zip(site, (50, 60, 47), (20, 59, 20), strict=True):
        rows = readings(level, level, level)
        point["periods"] = [
            noise(readings=rows, background=readings(background), limit={"LAeq": 45})
        ]
    result = calculate(survey(points=site))
    assert [(each.point, each.excess) for each in result.excesses] == [
        ("P1", 16.4),
        ("P0", 6.4),
        ("P2", 3.4),
    ]
    assert (result.worst.point, result.verdict) == ("P0", "exceeds")


@given(st.lists(st.integers(200, 900), min_size=2, max_size=8), st.integers(100, 900))
def test_the_table_adds_up_by_hand(levels, background):
    rows = readings(*(level / 10 for level in levels))
    room = {"volume": 47, "reverberation": {"500": 1.3}}
    q = rated(noise(readings=rows, background=readings(background / 10), unfurnished_room=room))
    assert q.corrected == pytest.approx(q.mean + (q.K1 or 0) + q.K2 + q.K3 + q.K4 + q.K5)
    assert q.rating == pytest.approx(q.corrected + q.U)


def test_every_figure_carries_its_working():
    fields = {"background": readings(35), "limit": {"LAmax": 55}, "meter_range": {"lowest": 50}}
    quantity = rated(noise(**fields), "LAmax")
    given_as_input = {"readings", "limit", "verdict", "below_range", "working"}
    assert quantity.working.keys() == type(quantity).model_fields.keys() - given_as_input
    assert quantity.working["K1"].numbers == {"L_{m}": 48, "L_{bg}": 43, "ΔL": 5}


def test_bands_beyond_the_range_are_ignored():
    assert "16000" not in calculate(steady(peaks={"16000": 20})).quantities


@pytest.mark.parametrize(
    ("fields", "path"),
    [
        ({"colour": "red"}, "colour"),
        ({"method": "smell"}, "method"),
        ({"meter_class": 3}, "meter_class"),
        ({"readings": [{"LAeq": 200.1}]}, "readings/0/LAeq"),
        ({"readings": [{"LAeq": float("nan")}]}, "readings/0/LAeq"),
        ({"readings": [{"LAeq": True}]}, "readings/0/LAeq"),
        ({"readings": [{"LAeq": 40, "duration": 0}]}, "readings/0/duration"),
        ({"readings": [{"events": [80]}]}, "readings/0/duration"),
        ({"readings": [{"spectrum": {"64": 40}}]}, "readings/0/spectrum/64"),
        ({"readings": [{"spectrum": {"50": 40}}]}, "readings/0/spectrum/50"),
        ({"readings": readings(40) * 501}, "readings"),
        ({"unfurnished_room": {"volume": -1}}, "unfurnished_room/volume"),
        ({"rules": {"background": STEPS[::-1]}}, "rules/background/steps"),
    ],
)
def test_bad_input_names_its_field(fields, path):
    with pytest.raises(InputError) as refusal:
        calculate(noise(**fields))
    assert list(refusal.value.problems) == [path]


@pytest.mark.parametrize(("meter_class", "u_b"), [(1, 0.7), (2, 1.5)])
def test_the_meters_class_gives_the_grade_and_the_default_type_b(meter_class, u_b):
    result = calculate(noise(meter_class=meter_class))
    assert (result.accuracy_grade, result.quantities["LAeq"].u_b) == (meter_class, u_b)
