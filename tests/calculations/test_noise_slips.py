"""Slips in a noise document, each with its right outcome worked out by hand."""

import pytest

from calculations.documents import InputError
from calculations.noise.documents import NOISE_BANDS
from calculations.registry import calculate
from tests.calculations.noise_documents import (
    equipment,
    instrument,
    noise,
    points,
    readings,
    steady,
    survey,
)

LIMIT = {"LAeq": 40, "LAmax": 55}
# 38.6, 35.8, 34.9, 35.4, 34.8, 34.0, 32.2, 30.0 and 25.9 dBA, which add up to 44.2
OCTAVES = dict(zip(NOISE_BANDS["octave"], (78, 62, 51, 44, 38, 34, 31, 29, 27), strict=True))


def rated(document):
    return calculate({"instrument_error": 0.7, "limit": LIMIT, **document})


def raised(document):
    findings = calculate(document).findings
    return {each.key: each.severity for each in findings if each.severity != "note"}


def found(document, key):
    return next(each for each in calculate(document).findings if each.key == key)


def by_events(maximum=72):
    rows = [{"events": [78] * 4, "LAmax": maximum, "duration": 600}] * 3
    return noise(readings=rows, background=[{"LAeq": 53, "LAmax": 56}], limit={"LAeq": 55})


def with_spectrum(level, spectrum=OCTAVES, **fields):
    rows = [{"LAeq": level, "spectrum": spectrum, **fields}] * 3
    return steady(readings=rows, background=[])


def unfurnished(time, volume=32.4):
    room = {"volume": volume, "reverberation": {"500": time}}
    return noise(readings=readings(52, 52, 52), unfurnished_room=room)


def test_a_level_summed_from_events_holds_no_background():
    result = rated(by_events())
    level = result.quantities["LAeq"]  # 78 + 6.0 − 27.8, and U = 0.8
    assert (level.K1, level.rating, result.verdict) == (0, 57.0, "exceeds")
    assert "events_hold_no_background" in {each.code for each in result.findings}
    assert raised(by_events(63)) == {}
    assert raised(by_events(62.9)) == {"events_too_faint": "deviation"}


def test_a_night_limit_includes_the_night_unless_it_says_otherwise():
    night = noise(period="night", readings=readings(25, 25, 25), background=[])
    assert rated(night | {"limit": {"LAeq": 30}}).quantities["LAeq"].rating == 25.8
    plain = rated(night | {"limit": {"LAeq": 30, "includes": []}})
    assert plain.quantities["LAeq"].rating == 35.8
    assert "night_not_in_limit" in {each.code for each in plain.findings}


def test_a_reverberation_time_in_milliseconds_is_refused():
    with pytest.raises(InputError) as refusal:
        calculate(unfurnished(800))
    assert refusal.value.problems == {
        "unfurnished_room/reverberation/500": "800 cannot be: the range is 0.03 to 30 s. "
        "If it is in milliseconds, enter 0.8"
    }
    result = rated(unfurnished(0.8))  # K2 = 10 lg(0.16 × 32.4 / 0.8 / 10) = −1.9
    assert (result.quantities["LAeq"].rating, result.verdict) == (50.9, "exceeds")


def test_the_time_weighted_level_is_given_beside_the_mean():
    rows = readings(42, duration=3600) + readings(*[35] * 5, duration=10)
    finding = found(noise(character="intermittent", readings=rows), "unequal_lengths")
    assert finding.values == {"mean": 37.2, "weighted": 42.0}


def test_a_stray_band_is_named_by_its_cell():
    document = steady()
    document["readings"][2]["spectrum"]["500"] = 3.0
    assert found(document, "not_steady.band").values == {"reading": 3, "quantities": ["500"]}


def test_the_sum_of_the_bands_is_given():
    assert found(with_spectrum(34), "spectrum_disagrees").values["total"] == 44.2


def timed(*clocks, duration=300, meters=1):
    """A point for each list of clock times."""
    places = points(len(clocks))
    for place, times in zip(places, clocks, strict=True):
        rows = [
            readings(40, start=f"2025-06-01T{clock}", duration=duration)[0]
            for clock in times.split()
        ]
        place["periods"] = [noise(character="intermittent", readings=rows)]
    return survey(points=places, equipment=equipment(*[instrument()] * meters))


def in_a_room(**fields):
    size = {"room_length": 5, "room_width": 4, "room_height": 2.5}
    return survey(points=points(1, "room", **size | fields))


IN_TURN = ["10:00 10:05 10:10", "10:15 10:20 10:25", "10:30 10:35 10:40"]
ALL_AT_TEN = ["10:00 10:00 10:00 10:00"] * 3
A_WEIGHTED = dict(zip(OCTAVES, (38.6, 35.8, 34.9, 35.4, 34.8, 34, 32.2, 30, 25.9), strict=True))
WITH_LIMIT = {"limit": {"LAeq": 45, "LAmax": 55}}

# What is raised, by a document that raises it and by its sound neighbour.
SLIPS = [
    (
        "below_background",
        "block",
        noise(readings=readings(28, 28, 28), background=readings(52)),
        noise(background=readings(43)),
    ),
    (
        "below_background.reading",
        "deviation",
        noise(readings=readings(45, 45, 35), background=readings(45)),
        noise(readings=readings(45, 45, 40), background=readings(45)),
    ),
    ("spectrum_disagrees", "deviation", with_spectrum(34), with_spectrum(41.2)),
    (
        "spectrum_disagrees.weighted",
        "deviation",
        with_spectrum(44.2, A_WEIGHTED),
        with_spectrum(44.2),
    ),
    ("not_steady.maximum", "deviation", with_spectrum(44, LAmax=68), with_spectrum(44, LAmax=54)),
    (
        "not_steady.maximum",
        "deviation",
        with_spectrum(44, LAmax=56) | WITH_LIMIT,
        with_spectrum(44, LAmax=55) | WITH_LIMIT,
    ),
    (
        "levels_out_of_order",
        "block",
        noise(readings=readings(25, 25, 25, LAmax=20)),
        noise(readings=readings(25, 25, 25, LAmax=25)),
    ),
    ("levels_out_of_order", "block", noise(background=readings(25, LAmax=20)), noise()),
    (
        "levels_out_of_order",
        "block",
        noise(character="impulsive", readings=readings(40, 40, 40, LAImax=45)),
        noise(character="impulsive", readings=readings(40, 40, 40, LAImax=55)),
    ),
    # 300 s hold 2400 Fast intervals, 33.8 dB
    (
        "levels_out_of_order.energy",
        "block",
        noise(readings=readings(40, 40, 40, LAmax=75)),
        noise(readings=readings(40, 40, 40, LAmax=74)),
    ),
    (
        "levels_out_of_order.limit",
        "block",
        noise(limit={"LAeq": 55, "LAmax": 40}),
        noise(limit=LIMIT),
    ),
    (
        "level_implausible.quiet",
        "deviation",
        noise(background=readings(2.5)),
        noise(background=readings(12)),
    ),
    (
        "level_implausible.stray",
        "deviation",
        noise(readings=readings(40, 40, 74)),
        noise(readings=readings(40, 40, 68)),
    ),
    (
        "reading_too_short.brief",
        "deviation",
        with_spectrum(44, duration=1),
        with_spectrum(44, duration=15),
    ),
    ("wrong_period", "deviation", noise(readings=readings(40, 40, 40, duration=300_000)), noise()),
    ("reverberation_implausible.long", "deviation", unfurnished(8), unfurnished(3)),
    ("reverberation_implausible.short", "deviation", unfurnished(0.08), unfurnished(6, 9000)),
    ("readings_overlap", "block", timed(*ALL_AT_TEN), timed(*IN_TURN)),
    ("reverberation_implausible.unfurnished", "deviation", unfurnished(0.2), unfurnished(0.4)),
    (
        "readings_overlap",
        "block",
        timed(*ALL_AT_TEN, duration=None),
        timed("10:00 10:00 10:01", "10:02 10:02 10:03", "10:04 10:04 10:05", duration=30),
    ),
    (
        "readings_overlap",
        "block",
        timed(*IN_TURN[:2], IN_TURN[0]),
        timed(*IN_TURN[:2], IN_TURN[0], meters=2),
    ),
    ("outside_room.wall", "block", in_a_room(wall_distance=15), in_a_room(wall_distance=1.5)),
    ("outside_room.window", "block", in_a_room(window_distance=20), in_a_room(window_distance=4)),
    ("room_implausible", "deviation", in_a_room(room_height=25), in_a_room(room_height=6)),
]


@pytest.mark.parametrize(("key", "severity", "slipped", "sound"), SLIPS, ids=[s[0] for s in SLIPS])
def test_a_slip_is_raised_and_its_sound_neighbour_is_not(key, severity, slipped, sound):
    assert raised(slipped) == {key: severity}
    assert raised(sound) == {}


def test_a_background_a_little_above_the_source_in_a_top_band_is_ordinary():
    quiet = {band: level - 10 for band, level in OCTAVES.items()} | {"8000": 28}
    assert raised(with_spectrum(44) | {"background": [{"LAeq": 35, "spectrum": quiet}]}) == {}


def test_one_background_may_serve_several_points():
    document = timed(*IN_TURN)
    for point in document["points"]:
        point["periods"][0]["background"] = readings(20, start="2025-06-01T09:50")
    assert raised(document) == {}
