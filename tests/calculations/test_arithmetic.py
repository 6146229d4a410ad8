from decimal import ROUND_HALF_UP, Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from calculations.bands import OCTAVES, sum_into_octaves
from calculations.levels import energy_mean
from calculations.numbers import parse_number
from calculations.rounding import rounded, whole


@pytest.mark.parametrize(("value", "expected"), [(20.15, 20.2), (52.25, 52.3), (-0.05, -0.1)])
def test_halves_go_away_from_zero(value, expected):
    assert rounded(value) == expected


def test_whole_numbers_and_no_negative_zero():
    assert (whole(2.5), whole(-2.5), str(rounded(-0.04))) == (3, -3, "0.0")


@given(st.decimals(-200, 200, places=4))
def test_rounding_agrees_with_decimal_arithmetic(value):
    assert rounded(float(value)) == float(value.quantize(Decimal("0.1"), ROUND_HALF_UP))


@given(st.integers(-300, 1999), st.integers(1, 12))
def test_the_mean_of_equal_halves_is_still_a_half(tenths, count):
    level = Decimal(tenths) / 10 + Decimal("0.05")
    expected = float(level.quantize(Decimal("0.1"), ROUND_HALF_UP))
    assert rounded(energy_mean([float(level)] * count)) == expected


def test_only_complete_octaves_are_summed():
    octaves = sum_into_octaves({"25": 40, "31.5": 40, "40": 40, "50": 40, "63": 40})
    assert octaves == {"31.5": pytest.approx(44.771, abs=0.001)}
    assert OCTAVES[5:14] == ("31.5", "63", "125", "250", "500", "1000", "2000", "4000", "8000")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("45,3", 45.3),
        ("45.3", 45.3),
        ("−2", -2),
        (" 45, 3\xa0", 45.3),
        ("- 2", -2),
        ("1 250", 1250),
    ],
)
def test_typed_numbers(text, expected):
    assert parse_number(text) == expected


@pytest.mark.parametrize("text", ["nan", "inf", "1.2.3", "1,2.3", "45 3", "", "1e3", "4_5", "٤٥"])
def test_what_is_not_a_number(text):
    with pytest.raises(ValueError, match="not a number"):
        parse_number(text)
