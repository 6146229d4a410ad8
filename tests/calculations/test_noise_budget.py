"""The uncertainty budget and the meter's range. Each figure is worked by hand beside it."""

import pytest

from calculations.documents import InputError
from calculations.meter_range import MeterRange, check_below_range, narrowest
from calculations.registry import calculate
from tests.calculations.noise_documents import noise, points, readings, steady, survey

ERRORS = [{"name": "cold", "error": 0.6}, {"name": "windscreen", "error": 0.3}]
FROM_22 = {"lowest": 22}


def quiet(*levels, **fields):
    return noise(readings=readings(*levels), **{"background": [], "meter_range": FROM_22, **fields})


def keys(result):
    return [finding.key for finding in result.findings]


def test_additional_errors_join_the_default_of_a_meter_with_no_stated_error():
    result = calculate(noise(additional_errors=ERRORS))
    level = result.quantities["LAeq"]
    assert (level.u_b, level.U, result.combined_error) == (0.8, 1.6, None)  # √(0.49 + 0.45/3)
    assert level.working["u_b"].numbers == {"u_{0}": 0.7, "Δ_{1}": 0.6, "Δ_{2}": 0.3}


def test_the_working_has_every_term_by_its_name():
    result = calculate(noise(instrument_error=0.2, additional_errors=ERRORS))
    working = result.quantities["LAeq"].working["u_b"]
    # √(0.04 + 0.36 + 0.09)
    assert working.numbers == {"Δ_{0}": 0.2, "Δ_{1}": 0.6, "Δ_{2}": 0.3, "ΔL": 0.7}
    assert working.names == {"Δ_{1}": "cold", "Δ_{2}": "windscreen"}


def test_one_error_is_the_same_by_either_sum():
    result = calculate(noise(instrument_error=0.7, rules={"error_sum": "pressures"}))
    assert result.quantities["LAeq"].u_b == 0.404  # 0.7/√3


@pytest.mark.parametrize(
    ("fields", "path"),
    [
        ({"rules": {"error_sum": "pressures"}}, "instrument_error"),
        ({"rules": {"error_sum": "linear"}}, "rules/error_sum"),
        ({"additional_errors": [{"name": "cold", "error": -0.2}]}, "additional_errors/0/error"),
        ({"additional_errors": [{"name": "cold", "error": 7}]}, "additional_errors/0/error"),
        ({"additional_errors": [{"name": "", "error": 0.2}]}, "additional_errors/0/name"),
        ({"meter_range": {"lowest": 139, "highest": 22}}, "meter_range/highest"),
    ],
)
def test_bad_input_names_its_field(fields, path):
    with pytest.raises(InputError) as refusal:
        calculate(noise(**fields))
    assert list(refusal.value.problems) == [path]


@pytest.mark.parametrize(("level", "is_below"), [(21.9, True), (21.96, False), (22, False)])
def test_the_mean_is_held_against_the_range_as_printed(level, is_below):
    result = calculate(quiet(level, level, level))
    assert result.quantities["LAeq"].below_range is is_below
    assert ("below_range" in keys(result)) is is_below


@pytest.mark.parametrize(
    ("level", "limit", "verdict"),
    [
        (19, 25, "complies"),  # the bound, 22 + 3, is at the limit
        (19, 24.9, "undetermined"),  # though the rating, 19 + 3 + 1.4, is within it
        (21, 25, "undetermined"),  # the rating is 25.4
        (21, 15, "undetermined"),
        (22, 25, "exceeds"),
    ],
)
def test_below_the_range_both_the_rating_and_the_bound_must_comply(level, limit, verdict):
    result = calculate(quiet(level, level, level, origin="air", limit={"LAeq": limit}))
    assert result.verdict == verdict


def test_the_bound_takes_every_correction_but_the_backgrounds():
    document = quiet(
        *(19, 19, 19), background=readings(15), unfurnished_room={}, tonal=True, period="night"
    )
    level = calculate(document).quantities["LAeq"]
    assert (level.K1, level.corrected) == (-2, 30)  # 19 − 2 − 2 + 5 + 10
    assert (level.bound, level.corrected_bound) == (22, 35)


def test_a_peak_within_the_range_is_still_judged():
    rows = [{"LAeq": 15, "LAmax": peak} for peak in (18, 18, 24)]  # their mean is 21.0
    document = quiet(limit={"LAmax": 23.9}, rules={"coverage_factor": 1}) | {"readings": rows}
    peak = calculate(document).quantities["LAmax"]
    assert (peak.below_range, peak.is_below(peak.highest)) == (True, False)
    assert (peak.excess, peak.verdict) == (0.1, "undetermined")


def test_bands_have_their_own_end_and_a_summed_octave_that_of_three():
    faint = dict.fromkeys(["6300", "8000", "10000"], 12)
    result = calculate(steady("third", peaks=faint, meter_range={"lowest_band": 13}))
    assert [name for name, each in result.quantities.items() if each.below_range] == list(faint)
    octave = result.octaves["8000"]
    assert (octave.mean, octave.bound, octave.below_range) == (16.8, 17.8, True)
    assert result.quantities["LAeq"].bound is None


def test_a_level_below_the_range_is_not_listed_as_an_excess():
    period = quiet(19, 19, 19, limit={"LAeq": 20})
    result = calculate(survey(points=points(3, periods=[period])))
    assert (result.verdict, result.excesses) == ("undetermined", [])
    assert (result.worst.below_range, result.worst.excess) == (True, 2)


@pytest.mark.parametrize(
    ("fields", "found"),
    [
        ({"readings": readings(112, 112, 112)}, []),
        ({"readings": readings(112, 112, 112.1)}, ["above_range"]),
        ({"background": readings(113)}, ["above_range.background"]),
        ({"readings": [{"events": [125], "duration": 600, "LAmax": 118}] * 3}, []),
    ],
)
def test_a_level_above_the_range_blocks_but_an_exposure_level_does_not(fields, found):
    result = calculate(noise(meter_range={"highest": 120}, **fields))
    above = [each for each in result.findings if each.code == "above_range"]
    assert [(each.key, each.severity) for each in above] == [(key, "block") for key in found]


def test_several_meters_share_the_narrowest_range():
    first, second = MeterRange(lowest=22, highest=139), MeterRange(lowest=20, lowest_band=13)
    assert narrowest([first, second]) == MeterRange(lowest=22, lowest_band=13, highest=139)
    assert narrowest([MeterRange()]) is None


def test_a_sources_faint_bands_make_one_deviation():
    rows = [(1, {"125": 13, "4000": 12}), (2, {"125": 20}), (3, {"125": 9, "4000": 8})]
    (finding,) = check_below_range(MeterRange(lowest=22, lowest_band=13), rows)
    assert finding.severity == "deviation"
    assert finding.values == {"readings": ["1", "3"], "quantities": ["125", "4000"]}
