import pytest
from hypothesis import given
from hypothesis import strategies as st

from calculations.bands import RATED_BANDS
from calculations.documents import InputError
from calculations.impact.curves import REFERENCE_CURVE, REFERENCE_FLOORS
from calculations.impact.rating import rate
from calculations.registry import calculate
from tests.calculations.noise_documents import equipment, instrument

THIRDS, OCTAVES = RATED_BANDS["third"], RATED_BANDS["octave"]
FIELD_EXAMPLE = dict(zip(OCTAVES, (65.3, 64.5, 58.0, 55.8, 43.0), strict=True))  # table C.3


@st.composite
def spectra(draw):
    """Levels in whole tenths."""
    bands = draw(st.sampled_from(["third", "octave"]))
    return bands, {band: draw(st.integers(-100, 1300)) for band in RATED_BANDS[bands]}


def rating_of(bands, in_tenths):
    return rate({band: level / 10 for band, level in in_tenths.items()}, bands)


@given(spectra())
def test_raising_every_band_by_a_decibel_raises_the_rating_by_one(spectrum):
    bands, levels = spectrum
    before = rating_of(bands, levels)
    after = rating_of(bands, {band: level + 10 for band, level in levels.items()})
    assert (after.rating, after.CI) == (before.rating + 1, before.CI)


@given(spectra(), st.data())
def test_raising_one_band_never_lowers_the_rating(spectrum, data):
    bands, levels = spectrum
    band = data.draw(st.sampled_from(sorted(levels)))
    raised = levels | {band: levels[band] + data.draw(st.integers(1, 400))}
    assert rating_of(bands, raised).rating >= rating_of(bands, levels).rating


@given(spectra())
def test_the_curve_fits_and_one_step_lower_would_pass_the_limit(spectrum):
    bands, levels = spectrum
    rating, allowed = rating_of(bands, levels), {"third": 320, "octave": 100}[bands]

    def total(at):
        curve = zip(levels.values(), REFERENCE_CURVE[bands], strict=True)
        return sum(max(level - 10 * reference - (at - 600), 0) for level, reference in curve)

    for found, step in ((10 * rating.rating, 10), (round(10 * rating.rating_tenths), 1)):
        assert total(found) <= allowed < total(found - step)
    assert rating.deviations_sum == total(10 * rating.rating) / 10


def known(**fields):
    return {"method": "impact_rating", "bands": "octave", "levels": FIELD_EXAMPLE, **fields}


def measured(level=60, **fields):
    """With V = 62.5 m³ and T = 1 s, A is 10 m², so Ln is the corrected level."""
    return {
        "method": "impact_measurement",
        "bands": "third",
        "setting": "field",
        "volume": 62.5,
        "readings": [dict.fromkeys(THIRDS, level)] * 4,
        "background": [dict.fromkeys(THIRDS, 10)],
        "reverberation": dict.fromkeys(THIRDS, 1),
        **fields,
    }


def test_the_extended_term_needs_all_the_low_bands():
    # Table C.3 sums to 68.6 dB; with 70 dB at 63 Hz, to 72.4.
    assert calculate(known()).CI_extended is None
    assert calculate(known(levels=FIELD_EXAMPLE | {"63": 70})).CI_extended == 72 - 15 - 54
    partly = dict.fromkeys(("63", "80", *THIRDS), 60)
    assert calculate(known(bands="third", levels=partly)).CI_extended is None


@pytest.mark.parametrize(
    ("setting", "background", "expected", "limited"),
    [
        ("field", 50, 60, False),
        ("field", 50.1, 59.5, False),  # 10 lg(1 − 10^−0.99) = −0.47
        ("field", 53.9, 58.8, False),
        ("field", 54, 58.7, True),
        ("field", 70, 58.7, True),
        ("laboratory", 45, 60, False),
        ("laboratory", 45.1, 59.9, False),
    ],
)
def test_the_background_rule(setting, background, expected, limited):
    result = calculate(measured(setting=setting, background=[dict.fromkeys(THIRDS, background)]))
    assert result.normalized.levels["500"] == expected
    assert result.limited_bands == (list(THIRDS) if limited else [])
    codes = ["limited_by_background"] * limited + ["below_background"] * (background > 63)
    assert [each.code for each in result.findings] == codes


def test_volume_and_reverberation():
    result = calculate(measured(volume=50, reverberation=dict.fromkeys(THIRDS, 2)))
    assert (result.normalized.levels["100"], result.standardized.levels["100"]) == (56, 54)


@pytest.mark.parametrize(
    ("fields", "codes"),
    [
        ({}, []),
        ({"tapping_positions": 3}, ["too_few_tapping_positions"]),
        ({"readings": [dict.fromkeys(THIRDS, 60)] * 3}, ["too_few_tapping_positions"]),
        ({"background": []}, ["background_missing"]),
        ({"calibration": {"before": 94, "after": 95.5}}, ["calibration_drift"]),
        (
            {"equipment": equipment(instrument("tapping_machine", certificates=[]))},
            ["verification_invalid"],
        ),
    ],
)
def test_checks(fields, codes):
    assert [finding.code for finding in calculate(measured(**fields)).findings] == codes


@pytest.mark.parametrize(
    ("document", "expanded"),
    [
        (measured(), 2.0),
        (measured(setting="laboratory"), 3.0),
        (measured(situation="repeated"), 1.0),
        (known(standard_uncertainty=0.8), 1.6),
        (
            {"method": "floor_covering", "floor": "heavy", "reduction": dict.fromkeys(THIRDS, 5)},
            2.2,
        ),
    ],
)
def test_uncertainty(document, expanded):
    assert expanded == calculate(document).uncertainty.U


@pytest.mark.parametrize(
    ("requirement", "judged", "verdict"),
    [
        # A flat 60 dB: five bands are above the curve, by 60 − 5s dB in all at a shift of s. Hence
        # s = 5.6, so 65.6 and 66; the sum is 60 + 10 lg 15 = 71.8, so CI = −9.
        ({"maximum": 66}, 66, "complies"),
        ({"maximum": 65}, 66, "exceeds"),
        ({"maximum": 57, "with_CI": True}, 57, "complies"),
        ({"maximum": 67, "rule": "guarded"}, 67.25, "exceeds"),
        ({"maximum": 59, "rule": "guarded", "with_CI": True}, 58.65, "complies"),
    ],
)
def test_decision_rules(requirement, judged, verdict):
    result = calculate(measured(requirement=requirement))
    assert (result.decision.judged, result.verdict) == (judged, verdict)


def test_a_requirement_may_be_on_the_standardized_level():
    assert (
        calculate(measured(judged="standardized", requirement={"maximum": 63})).verdict
        == "complies"
    )


@pytest.mark.parametrize(("band", "verdict"), [("100", "exceeds"), ("3150", "undetermined")])
def test_an_excess_that_may_be_the_backgrounds_is_undetermined(band, verdict):
    background = [dict.fromkeys(THIRDS, 10) | {band: 59}]
    assert (
        calculate(measured(background=background, requirement={"maximum": 64})).verdict == verdict
    )


@pytest.mark.parametrize(
    ("floor", "rating", "term"),
    [("heavy", 78, -11), ("light1", 72, 0), ("light2", 72, 0), ("light3", 75, -3)],
)
def test_an_even_reduction_is_its_own_rating_on_every_floor(floor, rating, term):
    result = calculate(
        {"method": "floor_covering", "floor": floor, "reduction": dict.fromkeys(THIRDS, 7)}
    )
    assert (result.covered.rating, result.covered.CI) == (rating - 7, term)
    assert (result.delta_Lw, result.delta_Lw_tenths, result.CI_delta, result.delta_Llin) == (
        7,
        7,
        0,
        7,
    )
    assert [each.code for each in result.findings] == ["heavy_floors_only"] * (floor == "heavy")


def test_the_reference_floor_is_its_own_equivalent():
    result = calculate(
        {"method": "bare_floor", "levels": REFERENCE_FLOORS["heavy"], "delta_Lw": 20}
    )
    assert (result.bare.rating, result.equivalent_rating, result.covered_rating) == (78, 78, 58)


WITHOUT_500 = {band: 1 for band in THIRDS if band != "500"}
COVERING = {"method": "floor_covering", "floor": "heavy"}


@pytest.mark.parametrize(
    ("document", "path"),
    [
        (known(bands="third", levels=WITHOUT_500), "levels/500"),
        (known(quantity="Ln"), "bands"),
        (measured(readings=[WITHOUT_500]), "readings/0/500"),
        (measured(background=[WITHOUT_500]), "background/0/500"),
        (measured(reverberation=WITHOUT_500), "reverberation/500"),
        (measured(reverberation=WITHOUT_500 | {"500": 0}), "reverberation/500"),
        (measured(places=[{"row": 1}]), "places"),
        (measured(volume=0), "volume"),
        (measured(readings=[]), "readings"),
        (measured(setting="laboratory", bands="octave"), "bands"),
        (COVERING, "reduction"),
        (COVERING | {"bare": REFERENCE_FLOORS["heavy"]}, "covered"),
        (COVERING | {"reduction": WITHOUT_500}, "reduction/500"),
        ({"method": "bare_floor", "levels": WITHOUT_500}, "levels/500"),
    ],
)
def test_bad_input_names_its_field(document, path):
    with pytest.raises(InputError) as refusal:
        calculate(document)
    assert list(refusal.value.problems) == [path]
