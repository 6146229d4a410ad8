"""Expected values are worked by hand.

In `measured()`, A = 0.16 × 62.5 / 1 = 10 m² = S, so that R′ = Dn = D and DnT = D + 3.01.
"""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from calculations.bands import HIGH_BANDS, LOW_BANDS, RATED_BANDS
from calculations.documents import InputError
from calculations.registry import calculate
from labsite.methods.registry import all_methods
from labsite.methods.wording.remarks import remarks_on

THIRDS, OCTAVES = RATED_BANDS["third"], RATED_BANDS["octave"]
WIDE_THIRDS = (*LOW_BANDS["third"], *THIRDS, *HIGH_BANDS["third"])
CURVES = {
    "third": (33, 36, 39, 42, 45, 48, 51, 52, 53, 54, 55, 56, 56, 56, 56, 56),
    "octave": (36, 45, 52, 55, 56),
}
ON_THE_CURVE = dict(zip(THIRDS, CURVES["third"], strict=True))


def flat(level, centres=THIRDS):
    return dict.fromkeys(centres, level)


def rated(levels, bands="third", **changes):
    return calculate({"method": "airborne_rating", "bands": bands, "levels": levels, **changes})


def position(source=95, receiving=45, counts=(5, 5), centres=THIRDS):
    spectra = (
        each if isinstance(each, dict) else flat(each, centres) for each in (source, receiving)
    )
    sides = zip(("source", "receiving"), spectra, counts, strict=True)
    return {side: [spectrum] * count for side, spectrum, count in sides}


def measured(*positions, centres=THIRDS, **changes):
    document = {
        "method": "airborne_measurement",
        "bands": "third",
        "setting": "field",
        "volume": 62.5,
        "area": 10,
        "positions": list(positions) or [position(centres=centres)] * 2,
        "background": [flat(20, centres)],
        "reverberation": flat(1, centres),
    }
    return calculate(document | changes)


def found(result):
    """The keys of its findings, each of which must have words with their blanks filled."""
    for remark in remarks_on(result.findings, all_methods()[result.method]):
        assert " " in str(remark)
        assert "%" not in str(remark)
    return {finding.key for finding in result.findings}


@given(
    st.sampled_from(["third", "octave"]), st.lists(st.integers(0, 1000), min_size=16, max_size=16)
)
def test_the_curve_stands_as_high_as_the_sum_allows(bands, drawn):
    in_tenths = dict(zip(RATED_BANDS[bands], drawn, strict=False))
    result = rated({band: level / 10 for band, level in in_tenths.items()}, bands)
    allowed = {"third": 320, "octave": 100}[bands]

    def total(at):
        curve = zip(in_tenths.values(), CURVES[bands], strict=True)
        return sum(max(10 * reference + at - 520 - level, 0) for level, reference in curve)

    fine = round(10 * result.rating_tenths)
    assert total(10 * result.rating) <= allowed < total(10 * result.rating + 10)
    assert total(fine) <= allowed < total(fine + 1)
    assert result.deviations_sum == total(10 * result.rating) / 10


def test_a_flat_spectrum_rates_at_its_own_level():
    """At 50 the curve is 1, 2, 3 and five times 4 dB above it; at 51 the sum would be 35."""
    result = rated(flat(50))
    assert (result.rating, result.deviations_sum, result.rating_tenths) == (50, 26, 50.6)
    assert (result.shifted_curve["100"], result.shifted_curve["3150"]) == (31, 54)
    assert (result.deviations["500"], result.deviations["630"]) == (0, 1)
    assert (result.C, result.Ctr, result.RA_traffic) == (0, 0, 50.0)  # both spectra sum to 0 dB


@pytest.mark.parametrize(
    ("bands", "weak", "sums"),
    [  # with one weak band of 20 dB, XA is 20 less that band's figure in the spectrum
        ("third", "50", {"C_50_3150": 60, "C_50_5000": 61, "Ctr_50_3150": 45, "Ctr_50_5000": 45}),
        ("third", "100", {"C": 49, "C_100_5000": 50, "Ctr": 40, "Ctr_100_5000": 40}),
        ("third", "5000", {"C_50_5000": 30, "C_100_5000": 30, "Ctr_100_5000": 38}),
        ("octave", "63", {"C_50_3150": 51, "C_50_5000": 52, "Ctr_50_3150": 38}),
        ("octave", "1000", {"C": 25, "C_100_5000": 26, "Ctr": 24}),
        ("octave", "4000", {"C_100_5000": 25, "Ctr_100_5000": 31}),
    ],
)
def test_each_term_uses_its_own_spectrum(bands, weak, sums):
    centres = (*LOW_BANDS[bands], *RATED_BANDS[bands], *HIGH_BANDS[bands])
    result = rated(flat(95, centres) | {weak: 20}, bands)
    assert {name: result.rating + getattr(result, name) for name in sums} == sums


def test_an_extended_term_needs_every_one_of_its_bands():
    result = rated(flat(50, [band for band in WIDE_THIRDS if band != "63"]))
    assert (result.C_50_3150, result.Ctr_50_5000, result.C_100_5000) == (None, None, 0)


def test_the_traffic_rating_in_whole_decibels_is_rounded_once():
    """XA = −10 lg(10^−3.85 + 10^−5.9) = 38.46: 38.5 in tenths, but 38 in whole dBA."""
    result = rated(flat(95) | {"160": 20.5, "1000": 51})
    assert (result.RA_traffic, result.rating + result.Ctr) == (38.5, 38)


@pytest.mark.parametrize(
    ("changes", "u"),
    [
        ({}, 1.2),
        ({"quantity": "DnT"}, 0.9),
        ({"situation": "repeated"}, 0.4),
        ({"situation": "repeated", "standard_uncertainty": 0.7}, 0.7),
    ],
)
def test_the_uncertainty_follows_the_situation(changes, u):
    uncertainty = rated(flat(50), **changes).uncertainty
    assert (uncertainty.u, uncertainty.U) == (u, 2 * u)


@pytest.mark.parametrize(
    ("requirement", "changes", "judged"),
    [  # the curve itself is 54 (−2; −6), and 54.0 in tenths
        ({}, {}, 54),
        ({"term": "C"}, {}, 52),
        ({"term": "Ctr"}, {}, 48),
        ({"rule": "guarded"}, {}, 52.02),  # 1.65 × 1.2
        ({"rule": "guarded", "term": "C"}, {}, 49.855),  # × 1.3
        ({"rule": "guarded", "term": "Ctr"}, {}, 45.525),  # × 1.5
        ({"rule": "guarded", "term": "C"}, {"situation": "field"}, 50.515),  # × 0.9
        ({"rule": "guarded", "term": "Ctr"}, {"situation": "field"}, 46.185),  # × 1.1
        ({"rule": "guarded", "term": "C"}, {"situation": "repeated"}, 51.175),  # × 0.5
        ({"rule": "guarded", "term": "Ctr"}, {"situation": "repeated"}, 46.845),  # × 0.7
        ({"rule": "guarded", "term": "Ctr"}, {"standard_uncertainty": 2}, 44.7),
    ],
)
def test_the_minimum_itself_complies_and_a_hair_more_falls_short(requirement, changes, judged):
    verdicts = [
        rated(ON_THE_CURVE, requirement=requirement | {"minimum": minimum}, **changes).verdict
        for minimum in (judged, judged + 0.001)
    ]
    assert verdicts == ["complies", "falls_short"]


@pytest.mark.parametrize(
    ("changes", "expected"),
    [  # D = 50, A = 0.16 × 50 / 0.4 = 20 m², S = 5 m², T/0.5 = 0.8
        ({"setting": "field"}, (44.0, 47.0, 49.0)),
        ({"setting": "field", "area": None}, (None, 47.0, 49.0)),
        ({"setting": "laboratory"}, (44.0, None, None)),
        ({"setting": "facade", "area": None}, (None, 47.0, 49.0)),
        ({"setting": "facade_element"}, (42.5, None, None)),
    ],
)
def test_each_setting_gives_its_own_quantities(changes, expected):
    result = measured(**{"volume": 50, "area": 5, "reverberation": flat(0.4)} | changes)
    ratings = (result.reduction, result.normalized, result.standardized)
    assert tuple(each and each.levels["500"] for each in ratings) == expected


def test_positions_are_averaged_by_what_gets_through():
    """−10 lg((10^−5 + 10^−6)/2) = 52.6. Pooled levels would give 102.4 − 45 = 57.4."""
    result = measured(position(95, 45), position(105, 45))
    assert [each["500"].difference for each in result.positions] == [50, 60]
    assert result.reduction.levels["500"] == 52.6


@pytest.mark.parametrize(
    ("setting", "margin", "level", "is_limited"),
    [
        ("field", 10, 50.0, False),
        ("field", 9.9, 50.5, False),
        ("field", 6.1, 51.2, False),
        ("field", 6, 51.3, True),
        ("laboratory", 15, 50.0, False),
        ("laboratory", 14.9, 50.1, False),
    ],
)
def test_the_background_rule_at_its_boundaries(setting, margin, level, is_limited):
    result = measured(setting=setting, background=[flat(20) | {"100": 45 - margin}])
    assert result.reduction.levels["100"] == level
    assert result.limited_bands == ["100"] * is_limited
    assert ("limited_by_background" in found(result)) == is_limited


def test_one_position_is_enough_to_limit_a_band():
    result = measured(position(95, 45), position(85, 35), background=[flat(20) | {"100": 30}])
    assert result.limited_bands == ["100"]


@pytest.mark.parametrize(("minimum", "verdict"), [(51, "complies"), (52, "undetermined")])
def test_a_failure_that_the_background_could_explain_is_undetermined(minimum, verdict):
    """Every band is limited, at 51.3 dB."""
    assert measured(background=[flat(40)], requirement={"minimum": minimum}).verdict == verdict


def test_a_failure_stands_if_the_limited_bands_do_not_decide_it():
    result = measured(background=[flat(25) | {"100": 40}], requirement={"minimum": 51})
    assert (result.limited_bands, result.verdict) == (["100"], "falls_short")


@pytest.mark.parametrize(
    ("changes", "judged"), [({}, 50), ({"area": None}, 53), ({"judged": "standardized"}, 53)]
)
def test_the_reduction_is_judged_if_there_is_one(changes, judged):
    assert measured(requirement={"minimum": 52}, **changes).decision.judged == judged


def test_a_band_that_one_spectrum_lacks_is_left_out():
    result = measured(centres=WIDE_THIRDS, background=[flat(20, WIDE_THIRDS[:-1])])
    assert list(result.reduction.levels) == list(WIDE_THIRDS[:-1])


@pytest.mark.parametrize(
    ("changes", "is_small"),
    [
        ({"volume": 24.5}, False),
        ({"volume": 24.4}, True),
        ({"source_volume": 24.4}, True),
        ({"volume": 24.4, "setting": "laboratory"}, False),
    ],
)
def test_a_small_room_loses_its_low_bands(changes, is_small):
    result = measured(centres=WIDE_THIRDS, **changes)
    assert found(result) == ({"small_room"} if is_small else set())
    assert ("50" in result.reduction.levels, "5000" in result.reduction.levels) == (
        not is_small,
        True,
    )


def twice(**changes):
    return {"positions": [position(**changes)] * 2}


def outdoors(setting, count):
    area = None if setting == "facade" else 10
    return {"setting": setting, "area": area, "positions": [position(counts=(count, 5))]}


def stepping(by, setting="field"):
    return twice(source=flat(95) | {"100": 95 - by}) | {"setting": setting}


def apart(by):
    return {"positions": [position(), position(receiving=flat(45) | {"500": 45 + by})]}


def with_a_row_off(by):
    receiving = [flat(45)] * 4 + [flat(45) | {"500": 45 - by}]
    return {"positions": [position(), position() | {"receiving": receiving}]}


@pytest.mark.parametrize(
    ("key", "within", "beyond"),
    [
        (
            "too_few_source_positions",
            {"positions": [position()], "source_positions": 2},
            {"positions": [position()]},
        ),
        ("too_few_microphone_positions.source", {}, twice(counts=(4, 5))),
        ("too_few_microphone_positions.receiving", outdoors("facade", 1), twice(counts=(5, 4))),
        (
            "too_few_microphone_positions.source",
            outdoors("facade_element", 3),
            outdoors("facade_element", 2),
        ),
        ("uneven_source_spectrum", stepping(8), stepping(8.1)),
        ("uneven_source_spectrum", stepping(6, "laboratory"), stepping(6.1, "laboratory")),
        ("volume_out_of_range", {"volume": 250}, {"volume": 250.1}),
        ("volume_out_of_range", {"source_volume": 250}, {"source_volume": 250.1}),
        ("background_missing", {}, {"background": []}),
        ("insulation_implausible.difference", twice(receiving=85), twice(receiving=85.1)),
        ("insulation_implausible.difference", twice(source=145), twice(source=145.1)),
        ("positions_disagree", apart(15), apart(15.1)),
        ("stray_cell.receiving", with_a_row_off(20), with_a_row_off(20.1)),
        ("area_implausible.small", {"area": 3}, {"area": 2.9}),
        ("area_implausible.large", {"volume": 54, "area": 30}, {"volume": 54, "area": 30.1}),
        (
            "area_implausible.large",
            outdoors("facade_element", 3) | {"area": 25},
            outdoors("facade_element", 3) | {"area": 25.1},
        ),
        ("room_implausible.time", {"reverberation": flat(4)}, {"reverberation": flat(4.1)}),
    ],
)
def test_each_finding_at_its_boundary(key, within, beyond):
    assert (found(measured(**within)), found(measured(**beyond))) == (set(), {key})


def test_a_room_under_ten_cubic_metres_is_said_to_be_so_once():
    assert found(measured(volume=10, area=4)) == {"small_room"}
    assert found(measured(volume=9.9, area=4)) == {"small_room", "volume_out_of_range"}


def test_a_step_below_100_hz_is_not_uneven():
    source = flat(95, WIDE_THIRDS) | {"50": 75, "63": 80, "80": 85}
    assert (
        found(measured(centres=WIDE_THIRDS, **twice(source=source, centres=WIDE_THIRDS))) == set()
    )


def test_swapped_rooms_block_and_the_position_is_named():
    (finding,) = measured(position(), position(45, 95)).findings
    assert (finding.code, finding.severity) == ("rooms_swapped", "block")
    assert finding.values == {"position": 2, "by": 50}
    assert found(measured(**twice(receiving=95.1))) == {"rooms_swapped"}
    assert found(measured(**twice(receiving=95))) == {"insulation_implausible.difference"}


def test_a_background_swapped_with_the_receiving_room_blocks_once():
    findings = measured(**twice(receiving=20), background=[flat(45)]).findings
    assert [each.key for each in findings if each.severity == "block"] == ["below_background.bands"]


@pytest.mark.parametrize(
    ("key", "within", "beyond"),
    [
        ("insulation_implausible.levels", flat(10), flat(9.9)),
        ("insulation_implausible.levels", flat(100), flat(100.1)),
        (
            "insulation_implausible.falling",
            flat(40) | flat(50, THIRDS[:5]),
            flat(39.9) | flat(50, THIRDS[:5]),
        ),
        ("stray_band.levels", flat(50) | {"500": 30}, flat(50) | {"500": 29.9}),
    ],
)
def test_each_finding_on_a_spectrum_at_its_boundary(key, within, beyond):
    assert (found(rated(within)), found(rated(beyond))) == (set(), {key})


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"setting": "facade"}, "area"),
        ({"setting": "laboratory", "area": None}, "area"),
        ({"setting": "facade_element", "area": None}, "area"),
        ({"setting": "laboratory", "bands": "octave", "centres": OCTAVES}, "bands"),
        ({"setting": "laboratory", "judged": "standardized"}, "judged"),
        ({"area": None, "judged": "reduction"}, "judged"),
        ({"positions": []}, "positions"),
        (
            {"positions": [position(), position(receiving=flat(45, THIRDS[1:]))]},
            "positions/1/receiving/0",
        ),
        ({"reverberation": flat(1, THIRDS[1:])}, "reverberation"),
        ({"source_positions": 0}, "source_positions"),
        ({"requirement": {"maximum": 60, "minimum": 52}}, "requirement/maximum"),
        ({"requirement": {"minimum": 5.2}}, "requirement/minimum"),
    ],
)
def test_a_refusal_names_the_field(changes, field):
    with pytest.raises(InputError) as refusal:
        measured(**changes)
    assert [path.startswith(field) for path in refusal.value.problems] == [True]


def test_laboratory_levels_are_not_rated_in_octaves():
    with pytest.raises(InputError, match="thirds only"):
        rated(flat(50, OCTAVES), "octave", quantity="R")
