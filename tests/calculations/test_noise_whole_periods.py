"""Whole periods, and the checks of readings from a time history.

With a class 1 meter of no stated error, u_b is 0.7 dB, so equal readings have U = 1.4 dB.
"""

import pytest

from calculations.registry import calculate
from tests.calculations.noise_documents import noise, points, readings, steady, survey

DAY, NIGHT = 16 * 3600, 8 * 3600
LIMIT = {"LAeq": 55, "LAmax": 70}
EVENTS = {"LAeq": None, "events": [94.6, 94.6]}  # 97.6 − 10 lg 57,600 = 50.0 dBA


def whole(level=50, **fields):
    return {"LAeq": level, "LAmax": 65, "duration": DAY, "whole_period": True, **fields}


def of(*rows, **fields):
    return noise(readings=list(rows), **{"limit": LIMIT, **fields})


def shown(rate="periods", **facts):
    return {"from_history": {"rate": rate, **facts}}


def marked(level=40, duration=600, rate="source", **facts):
    return readings(level, level, level, duration=duration, **shown(rate, **facts))


def chiller(**facts):
    document = steady()
    rows = [each | shown("source", **facts) for each in document["readings"]]
    return document | {"readings": rows}


def findings(document):
    return {each.key: each for each in calculate(document).findings}


def test_one_whole_period_has_the_instruments_uncertainty_alone():
    result = calculate(of(whole(53.7), rules={"coverage_factor": 3}))
    rated = result.quantities["LAeq"]
    assert (rated.u_a, rated.U, rated.rating, result.verdict) == (0, 2.1, 55.8, "exceeds")
    assert rated.working["U"].numbers == {"k": 3, "u_{B}": 0.7}
    assert [each.key for each in result.findings] == ["one_whole_period"]


def test_two_whole_periods_are_repeats():
    result = calculate(of(whole(50), whole(52)))
    # Their mean is 51.114, so u_a = √((1.114² + 0.886²) / 2) and U = 2 √(1.006² + 0.7²).
    assert (result.quantities["LAeq"].u_a, result.quantities["LAeq"].U) == (1.006, 2.5)
    assert result.findings == []


def test_one_reading_that_is_not_whole_still_has_no_rating():
    result = calculate(of(whole(whole_period=False)))
    assert result.quantities["LAeq"].rating is None


CHECKS = {  # a document that raises the finding, and one just short of that
    "whole_period_length": (of(whole(duration=51_839)), of(whole(duration=51_840))),
    "whole_period_mixed": (of(whole(), *readings(50, 50)), of(whole(), whole(), whole())),
    "wrong_period": (
        of(whole(start="2025-06-01T23:00")),
        of(whole(start="2025-06-01T14:00")),
    ),
    "not_steady.rows": (chiller(span=5.1), chiller(span=5.0)),
    "level_not_settled": (chiller(drift=0.51), chiller(drift=0.5)),
    "events_did_not_fall": (of(whole(**shown(unfallen_events=1))), of(whole(**shown()))),
    "maximum_from_rows": (
        of(whole(**shown(maximum_from_rows=True))),
        chiller(maximum_from_rows=True),
    ),
    "maximum_missing": (of(whole(LAmax=None, **shown())), chiller()),
    "quantity_missing.history": (
        of(whole(**shown()), character="steady"),
        of(whole(LAmax=None, **shown())),
    ),
    "left_out_decides": (
        of(whole(**shown(with_left_out={"LAeq": 53.7}))),
        of(whole(**shown(with_left_out={"LAeq": 53.6}))),
    ),
    "louder_than_rated.events": (
        of(whole(**EVENTS, **shown("events", overall=53.7))),
        of(whole(**EVENTS, **shown("events", overall=53.6))),
    ),
    "louder_than_rated.unmarked": (of(*marked(unmarked=45.1)), of(*marked(unmarked=45.0))),
    "events_taken_for_readings": (
        of(*marked(duration=60, period_level=33.9), background=[]),
        of(*marked(duration=60, period_level=34.0), background=[]),
    ),
    "overload.history": (
        of(whole(overload=True, **shown(overloads=["2025-06-01T12:00"]))),
        of(whole(overload=True)),
    ),
    "rates_mixed": (
        of(whole(**shown()), whole(**EVENTS, **shown("events"))),
        of(whole(**shown()), whole(**shown())),
    ),
    "whole_period_mixed.history": (
        of(whole(), *marked(rate="periods")),
        of(whole(), *marked(rate="picked")),
    ),
    "above_range.history": (
        of(whole(**shown()), meter_range={"highest": 64}),
        of(whole(), meter_range={"highest": 64}),
    ),
    "background_missing": (
        of(whole(**shown()), background=[]),
        of(whole(**EVENTS, **shown("events")), background=[]),
    ),
    "level_implausible.event": (
        of(whole(LAeq=None, events=[95, 60])),
        of(whole(LAeq=None, events=[95, 60], **shown("events"))),
    ),
}


@pytest.mark.parametrize("key", CHECKS)
def test_check_fires_and_stays_silent(key):
    raising, silent = CHECKS[key]
    assert key in findings(raising)
    assert key not in findings(silent)


@pytest.mark.parametrize(
    ("fields", "is_raised"),
    [
        ({"rate": "picked", "duration": 299}, True),
        ({"rate": "picked", "duration": 300}, False),
        ({"rate": "periods", "duration": 299}, False),
    ],
)
def test_only_short_intervals_chosen_by_hand_may_be_events(fields, is_raised):
    rows = marked(70, period_level=50, **fields)
    assert ("events_taken_for_readings" in findings(of(*rows, background=[]))) == is_raised
    assert "events_taken_for_readings" not in findings(of(*rows))  # which has a background


def test_what_was_left_out_is_given_with_both_levels():
    siren = of(whole(**shown(with_left_out={"LAeq": 51, "LAmax": 84})))
    assert findings(siren)["left_out_decides"].values == {
        "quantities": ["LAmax"],
        "level": 66.4,
        "other": 85.4,
        "limit": 70,
    }


def test_what_was_left_out_does_not_matter_if_the_limit_is_exceeded_anyway():
    assert "left_out_decides" not in findings(of(whole(60, **shown(with_left_out={"LAmax": 84}))))


def test_events_with_the_left_out_rows_take_no_background_off():
    row = whole(**EVENTS, **shown("events", with_left_out={"LAeq": 54}))
    found = findings(of(row, background=[{"LAeq": 50}]))  # K1 would be −2, and hide the excess
    assert found["left_out_decides"].values["other"] == 55.4


def test_a_night_that_exceeds_alone_is_named_by_its_evening():
    def nights(loudest):
        levels = [40] * 19 + [loudest]
        rows = [
            whole(level, duration=NIGHT, start=f"2025-06-{day:02}T00:10")
            for day, level in enumerate(levels, 2)
        ]
        return of(*rows, period="night", limit={"LAeq": 45})

    assert calculate(nights(43.7)).verdict == "complies"
    assert findings(nights(43.7))["one_period_exceeds.night"].values == {
        "reading": 20,
        "quantities": ["LAeq"],
        "level": 45.1,
        "limit": 45,
        "date": "2025-06-20",
    }
    assert "one_period_exceeds.night" not in findings(nights(43.6))


def test_events_that_did_not_fall_are_counted_once():
    rows = [whole(**shown("events", unfallen_events=count)) for count in (2, 3)]
    assert [each.values for each in calculate(of(*rows)).findings] == [{"count": 5}]


@pytest.mark.parametrize(
    ("level", "limit", "verdict"),
    [(50, LIMIT, "undetermined"), (60, LIMIT, "exceeds"), (50, {"LAeq": 55}, "complies")],
)
def test_a_record_with_no_maxima_cannot_comply_with_their_limit(level, limit, verdict):
    assert calculate(of(whole(level, LAmax=None, **shown()), limit=limit)).verdict == verdict


def overlaps(first, second):
    """Of two points that were measured with one meter, each in its periods."""
    both = [
        each | {"periods": periods}
        for each, periods in zip(points(2), (first, second), strict=True)
    ]
    return "readings_overlap" in findings(survey(points=both))


def test_a_day_joined_from_two_does_not_overlap_the_night_between():
    day = of(whole(start="2025-06-01T14:00"))
    night = of(whole(start="2025-06-01T23:00", duration=NIGHT), period="night")
    assert not overlaps([day, night], [])
    assert overlaps([day, night], [night | {"readings": [{**night["readings"][0], "LAeq": 41}]}])


@pytest.mark.parametrize(("lacking", "is_raised"), [(299, True), (300, False)])
def test_another_reading_may_be_taken_in_a_records_gap(lacking, is_raised):
    record = of(whole(start="2025-06-01T07:00", duration=DAY - lacking))
    other = of(*readings(40, start="2025-06-01T12:00"))
    assert overlaps([record], [other]) == is_raised


def test_readings_in_a_records_gap_are_still_held_against_each_other():
    record = of(whole(start="2025-06-01T07:00", duration=DAY - 900))
    assert overlaps([record], [of(*readings(40, 41, start="2025-06-01T12:00"))])


def test_the_second_part_of_a_joined_day_keeps_the_meter_busy():
    between = ["2025-06-01T23:00", "2025-06-02T07:00"]
    facts = shown(between_parts=between, end="2025-06-02T14:00")
    day = of(whole(start="2025-06-01T14:00", **facts))
    assert overlaps([day], [of(*readings(40, start="2025-06-02T13:00"))])
    assert not overlaps([day], [of(*readings(40, start="2025-06-02T14:00"))])


def test_a_whole_day_that_is_lent_to_the_night_keeps_its_length():
    lent = of(whole(start="2025-06-01T07:00"), period="night", round_the_clock=True)
    assert "whole_period_length" not in findings(lent)
    assert "whole_period_length" in findings(lent | {"round_the_clock": False})


def test_a_peak_between_the_events_is_held_against_the_limit():
    row = whole(**EVENTS, **shown("events", overall=50, overall_maximum=77))
    values = findings(of(row))["louder_than_rated.events"].values
    assert (values["quantities"], values["level"], values["other"]) == (["LAmax"], 66.4, 78.4)
