import math

import pytest

from calculations.bands import A_WEIGHTING, band_range
from calculations.documents import InputError
from calculations.power.documents import POWER_BANDS
from calculations.power.tones import tone_correction
from calculations.registry import calculate


def flat(level, bands="octave"):
    return dict.fromkeys(POWER_BANDS[bands], level)


def power(**fields):
    given = {} if fields.keys() & {"pressure", "comparison"} else {"levels": flat(60)}
    return {"method": "sound_power", "bands": "octave", "grade": 2, **given, **fields}


def on_a_surface(**fields):
    usual = {
        "surface": "hemisphere",
        "radius": 2,
        "K2": 0,
        "readings": [flat(50)] * 10,
        "background": [flat(10)],
    }
    return usual | fields


BOX = {"surface": "box", "radius": None, "distance": 1, "unit": [2, 1, 0.5]}


@pytest.mark.parametrize(
    ("fields", "level"),
    [
        ({}, 64.0),  # S = 25.13 m²
        ({"further_planes": 1}, 61.0),
        ({"further_planes": 2}, 58.0),
        (BOX, 65.2),  # a = 2, b = c = 1.5: S = 33 m²
        ({"readings": [flat(50), flat(60)]}, 71.4),  # their mean is 57.4
        ({"background": [flat(34.9)]}, 64.0),
        ({"background": [flat(35)]}, 63.9),  # K1 = 0.14
        ({"background": [flat(40)]}, 63.5),
        ({"background": [flat(44)]}, 62.7),  # K1 = 1.26
        ({"background": [flat(49)]}, 62.7),
        ({"K2": 1.5}, 62.5),
        (BOX | {"K2": None, "volume": 825, "reverberation": flat(1)}, 62.2),  # A = 132 = 4S
    ],
)
def test_power_from_pressure_by_hand(fields, level):
    assert calculate(power(pressure=on_a_surface(**fields))).levels["500"] == level


def test_power_by_comparison_by_hand():
    comparison = {
        "readings": [flat(52)],
        "reference_readings": [flat(70), flat(80)],
        "reference_power": flat(85),
    }
    assert calculate(power(comparison=comparison)).octaves["125"] == 59.6  # 85 − 77.4 + 52


TABLE_3 = (
    *(-30.2, -26.2, -22.5, -19.1, -16.1, -13.4, -10.9, -8.6, -6.6, -4.8, -3.2, -1.9),
    *(-0.8, 0, 0.6, 1.0, 1.2, 1.3, 1.2, 1.0, 0.5, -0.1, -1.1, -2.5),
)


def test_a_lone_band_gets_its_correction_from_table_3():
    quiet = dict.fromkeys(band_range("third", 50, 10000), 0)
    found = [calculate(power(bands="third", levels=quiet | {band: 100})).LWA for band in quiet]
    assert found == pytest.approx([100 + correction for correction in TABLE_3])


def test_declared_values_in_both_forms():
    declared = calculate(power(levels=flat(60.4), grade=1)).declared  # LWA = 67.39
    assert (declared.LWA, declared.K, declared.single_number) == (67, 1, 68)
    assert (declared.octaves["125"], declared.single_number_octaves["125"]) == (60, 61)
    assert calculate(power()).declared.K == 3


@pytest.mark.parametrize("band", band_range("third", 125, 8000))
@pytest.mark.parametrize("prominence", [2, 2.5, 3.25, 4.25, 5.25, 7, 10])
def test_the_tone_table_against_its_formula(band, prominence):
    """In the middle of each column, and at 10 dB in the open one."""
    factors = (76.2794, -75.7439, 29.9803, -6.13769, 0.691827, -0.0408822, 0.000991561)
    b = sum(factor * math.log(float(band)) ** n for n, factor in enumerate(factors))
    formula = -prominence + 10 * math.log10(10**b * (10 ** (prominence / 10) - 1) + 1)
    assert tone_correction(band, prominence) == pytest.approx(formula, abs=0.5)


@pytest.mark.parametrize(
    ("prominence", "correction"), [(1.9, 0), (2, 3), (2.25, 3.5), (8.2, 5.5), (8.25, 6)]
)
def test_the_prominence_is_rounded_to_half_a_decibel(prominence, correction):
    assert tone_correction("4000", prominence) == correction


@pytest.mark.parametrize(("peak", "plain", "adjusted"), [(0, 53.2, 53), (10, 54.8, 57)])
def test_the_tone_adjusted_level(peak, plain, adjusted):
    """21 bands of 40 dBA. A 10 dB peak at 1 kHz gains 4.5: 10 lg(20 + 28.2) = 16.8."""
    levels = {
        band: 40 - A_WEIGHTING[band] + peak * (band == "1000") for band in POWER_BANDS["third"]
    }
    result = calculate(power(bands="third", levels=levels))
    assert (plain, adjusted) == (result.LWA, result.LWAT)
    assert calculate(power()).LWAT is None


def mode(level=60, **fields):
    return {"operation": "cooling", "power": power(levels=flat(level)), **fields}


def unit(**fields):
    return {"method": "sound_power_test", "modes": [mode()], **fields}


def at(of, actual):
    return unit(modes=[mode(temperatures=[{"of": of, "nominal": 27.1, "actual": actual}])])


def with_63(standard, k2a):
    return power(levels=flat(60) | {"63": 60}, test_standard=standard, K2A=k2a)


def surface_with_63(k2):
    pressure = on_a_surface(
        readings=[flat(50) | {"63": 50}] * 10, background=[flat(10) | {"63": 10}], K2=k2
    )
    return power(pressure=pressure, test_standard="GOST R 51401")


CHECKS = [
    *(
        ("outside_scope", "deviation", unit(**{kind: True}), unit())
        for kind in ("ducted", "chiller", "variable_speed")
    ),
    ("air_speed", "block", unit(air_speed=2.1), unit(air_speed=2)),
    ("air_speed", "note", unit(air_speed=2.1, windscreen=True), unit(air_speed=2, windscreen=True)),
    (
        "low_octave_environment",
        "deviation",
        with_63("GOST R 51401", 2.1),
        with_63("GOST R 51401", 2),
    ),
    ("low_octave_environment", "deviation", with_63("GOST 31273", 0.6), with_63("GOST 31273", 0.5)),
    (
        "low_octave_environment",
        "deviation",
        with_63("GOST 31273", 3),
        power(test_standard="GOST 31273", K2A=3),
    ),
    ("low_octave_environment", "deviation", surface_with_63(2.1), surface_with_63(2)),
    ("temperature", "deviation", at("indoor_air", 30.2), at("indoor_air", 30.1)),
    ("temperature", "deviation", at("outdoor_air", 24), at("outdoor_air", 24.1)),
    ("temperature", "deviation", at("water", 28.2), at("water", 28.1)),
    (
        "mounting",
        "deviation",
        unit(mounting="C", mounting_distance=1.4),
        unit(mounting="C", mounting_distance=1.5),
    ),
    (
        "mounting",
        "deviation",
        unit(mounting="C", mounting_distance=0),
        unit(mounting="B", mounting_distance=0),
    ),
    ("mounting", "deviation", unit(surface_absorption=0.06), unit(surface_absorption=0.059)),
    (
        "intensity_bands",
        "note",
        power(test_standard="GOST 30457"),
        power(test_standard="GOST R 51400"),
    ),
    (
        "limited_by_background",
        "note",
        power(pressure=on_a_surface(background=[flat(44.1)])),
        power(pressure=on_a_surface(background=[flat(44)])),
    ),
    ("background_missing", "note", power(pressure=on_a_surface(background=[])), power()),
    (
        "calibration_drift",
        "block",
        unit(calibration={"before": 94, "after": 96}),
        unit(calibration={"before": 94, "after": 95}),
    ),
]


@pytest.mark.parametrize(("code", "severity", "firing", "silent"), CHECKS)
def test_check_fires_and_stays_silent(code, severity, firing, silent):
    assert [(each.code, each.severity) for each in calculate(firing).findings] == [(code, severity)]
    assert calculate(silent).findings == []


@pytest.mark.parametrize(("top", "unconfirmed"), [(61.4, False), (61.6, True)])
def test_the_intensity_methods_top_octave(top, unconfirmed):
    """The other octaves sum to 66.25 dBA, so it adds 1 dB from 61.5 dB on."""
    result = calculate(power(levels=flat(60) | {"8000": top}, test_standard="GOST 30457"))
    assert ("intensity_unconfirmed" in [each.code for each in result.findings]) == unconfirmed
    assert ("8000" in result.octaves, "8000" in result.declared.octaves) == (True, False)


def test_the_intensity_method_may_stop_at_6300_hz():
    levels = dict.fromkeys(band_range("third", 100, 6300), 50)
    result = calculate(power(bands="third", levels=levels, test_standard="GOST 30457"))
    assert (list(result.octaves)[-1], result.findings[0].cause) == ("4000", "not_measured")


@pytest.mark.parametrize(("declare", "places"), [("each", [0, 1, 2, 3]), ("highest", [1, 2, 3])])
def test_each_supply_or_the_highest(declare, places):
    modes = [
        mode(60, voltage=220),
        mode(61, voltage=240),
        mode(50, label="low"),
        mode(55, operation="heating"),
    ]
    assert calculate(unit(modes=modes, declare=declare)).declared_modes == places


@pytest.mark.parametrize(
    ("document", "path"),
    [
        (power(levels={"125": 60}), "levels/250"),
        (power(bands="third", levels=flat(60, "third") | {"63": 60}), "levels/50"),
        (power(levels=None), "levels"),
        (power(grade=3), "grade"),
        (power(grade=True), "grade"),
        (power(grade=1, test_standard="GOST R 51401"), "grade"),
        (power(pressure=on_a_surface(further_planes=True)), "pressure/further_planes"),
        (power(pressure=on_a_surface(radius=None)), "pressure/radius"),
        (power(pressure=on_a_surface(K2=None)), "pressure/volume"),
        (power(pressure=on_a_surface(**BOX, further_planes=1)), "pressure/further_planes"),
        (power(pressure=on_a_surface(background=[{"125": 10}])), "pressure/background/0/250"),
    ],
)
def test_bad_input_names_its_field(document, path):
    with pytest.raises(InputError) as refusal:
        calculate(document)
    assert list(refusal.value.problems) == [path]
