"""Each check of GOST 23337, just past its threshold and just short of it."""

import pytest

from calculations.registry import calculate
from tests.calculations.noise_documents import (
    equipment,
    instrument,
    noise,
    points,
    readings,
    steady,
    survey,
    weather,
)


def calibrated(before, after, **fields):
    return noise(calibration={"before": before, "after": after}, **fields)


def using(*instruments, **dates):
    return survey(equipment=equipment(*instruments, **dates))


def failed_on(day):
    return instrument(
        certificates=[*instrument()["certificates"], {"valid_from": day, "passed": False}]
    )


def at(clock, **fields):
    """On three days running."""
    rows = [readings(40, start=f"2025-06-0{day}T{clock}")[0] for day in "123"]
    return noise(readings=rows, **fields)


def in_room(count=1, **fields):
    return survey(points=points(count, "room", **{"room": "A", "room_area": 20, **fields}))


def outdoors(**fields):
    return survey(weather=weather(**fields))


def rated_for(temperature, **limits):
    return survey(
        weather=weather(temperature=temperature), equipment=equipment(instrument(**limits))
    )


NO_MAXIMUM = [{"LAeq": 40, "duration": 300}] * 3
RENEWED = [*instrument()["certificates"], {"valid_from": "2026-01-01", "valid_to": "2026-12-31"}]
ON_THREE_FLOORS = [points(1, "room", room="A", room_area=30, floor=floor)[0] for floor in "123"]
BACKGROUND_BY_DAY = {"background": readings(20, start="2025-06-01T13:00"), "round_the_clock": True}
NEW_YEAR = {"first": "2025-12-31", "last": "2026-01-01"}

# (code, severity, clause): pairs of a document that fires it and one that is just short of that
CHECKS = {
    ("calibration_drift", "block", "5.5"): [
        (calibrated(94.0, 95.1), calibrated(93.9, 94.9)),
        (calibrated(94.0, 92.9), calibrated(128.3, 127.3)),
        (calibrated(94, 94.6, rules={"allowed_drift": 0.5}), calibrated(94, 94.6)),
    ],
    ("calibration_missing", "block", "5.4"): [
        (calibrated(None, 94), noise()),
        (survey(calibration={"before": 94}), survey()),
    ],
    ("calibrator_class", "block", "5.4"): [
        (
            using(instrument(), instrument("calibrator", accuracy_class=2)),
            using(instrument(accuracy_class=2), instrument("calibrator", accuracy_class=2)),
        )
    ],
    ("verification_invalid", "block", "5.6"): [
        (using(instrument(certificates=[])), using(instrument())),
        (using(instrument(), first="2026-01-01"), using(instrument(), first="2025-12-31")),
        (using(instrument(), first="2024-12-31"), using(instrument(), first="2025-01-01")),
        (using(instrument(), **NEW_YEAR), using(instrument(certificates=RENEWED), **NEW_YEAR)),
        (using(failed_on("2025-06-01")), using(failed_on("2025-06-02"))),
        (
            using(instrument(out_of_service_from="2025-06-01")),
            using(instrument(out_of_service_from="2025-05-01", out_of_service_to="2025-05-31")),
        ),
    ],
    ("overload", "block", ""): [
        (noise(readings=readings(40, 40) + readings(40, overload=True)), noise()),
        (noise(background=readings(20, overload=True)), noise()),
    ],
    ("quantity_missing", "block", "4.3"): [
        (noise(readings=NO_MAXIMUM), noise()),
        (noise(character="intermittent", readings=NO_MAXIMUM), noise(character="intermittent")),
        (
            noise(character="impulsive"),
            noise(
                character="impulsive", readings=readings(40, 40, 40, LAImax=55), known_source=False
            ),
        ),
        (steady(readings=[{"LAeq": 40, "spectrum": {"63": 30}}] * 3), steady()),
        (steady(levels=(40, 40, None)), steady("third")),
    ],
    ("too_few_readings", "block", "7.15"): [
        (noise(readings=readings(40)), noise()),
        (noise(readings=[]), noise()),
    ],
    ("too_few_readings", "deviation", "7.15"): [(noise(readings=readings(40, 40)), noise())],
    ("reading_too_short", "deviation", "7.17"): [
        (noise(readings=readings(40, 40, 40, duration=299)), noise()),
        (
            noise(readings=readings(40, 40, 40, duration=10)),
            noise(character="intermittent", readings=readings(40, 40, 40, duration=10)),
        ),
    ],
    ("not_steady", "deviation", "3.6"): [
        (steady(levels=(34.2, 37, 39.3)), steady(levels=(34.2, 37, 39.2))),
        (steady(levels=(34, 37, 40)), noise(readings=readings(30, 40, 50))),
    ],
    ("tone_found", "deviation", "3.11"): [
        (steady("third", peaks={"500": 40}), steady("third", peaks={"500": 39.9})),
        (steady("third", peaks={"250": 45}), steady("third", peaks={"250": 45, "315": 36})),
        (steady("third", peaks={"250": 45}), steady("third", peaks={"250": 45}, tonal=True)),
        (steady("third", peaks={"63": 45}), steady("octave", peaks={"63": 45})),
    ],
    ("wrong_period", "deviation", "7.14"): [
        (at("06:59"), at("07:00")),
        (at("01:00", period="night", **BACKGROUND_BY_DAY), at("12:00", **BACKGROUND_BY_DAY)),
        (at("22:56"), at("22:55")),
        (at("22:59", period="night"), at("23:00", period="night")),
        (at("06:56", period="night"), at("23:58", period="night")),
    ],
    ("night_rated_for_day", "note", "7.14"): [
        (at("23:30", round_the_clock=True), at("12:00", round_the_clock=True))
    ],
    ("day_rated_for_night", "note", "7.14"): [
        (
            at("12:00", period="night", round_the_clock=True),
            at("01:00", period="night", round_the_clock=True),
        )
    ],
    ("too_few_points", "deviation", "6.1"): [
        (survey(points=points(2)), survey()),
        (survey(points=points(3, "boundary")), survey(points=points(4, "boundary"))),
    ],
    ("too_few_points", "deviation", "6.4"): [
        (in_room(room_area=20.1), in_room()),
        (survey(points=ON_THREE_FLOORS), in_room(3, room_area=30, room="")),
        (in_room(2, room_area=30), in_room(3, room_area=30)),
    ],
    ("neighbours_differ", "deviation", "6.1"): [
        (
            survey(points=points(4, "boundary", [40, 40, 45.1, 45])),
            survey(points=points(4, "boundary", [40, 45, 50, 55])),
        )
    ],
    ("microphone_position", "deviation", "6.1"): [
        (survey(points=points(3, height=1.09)), survey(points=points(3, height=1.1))),
        (survey(points=points(3, height=1.61)), survey(points=points(3, height=1.6))),
        (survey(points=points(3, height=15)), survey(points=points(3, "facade", height=15))),
    ],
    ("microphone_position", "deviation", "6.2"): [
        (survey(points=points(3, "noise_map")), survey(points=points(3, "noise_map", height=4.5)))
    ],
    ("microphone_position", "deviation", "6.4"): [
        (in_room(height=1), in_room()),
        (in_room(wall_distance=0.99), in_room(wall_distance=1)),
        (in_room(window_distance=1.49), in_room(window_distance=1.5)),
    ],
    ("weather", "deviation", "5.7"): [(survey(weather={}), in_room() | {"weather": {}})],
    ("weather", "deviation", "6.10"): [
        (outdoors(wind_speed=5.1, windscreen=True), outdoors(wind_speed=5, windscreen=True)),
        (outdoors(wind_speed=1), outdoors(wind_speed=0.9)),
        *(
            (
                outdoors(precipitation=kind),
                outdoors(precipitation=kind, all_weather_microphone=True),
            )
            for kind in ("rain", "snow", "fog")
        ),
        (rated_for(-11, lowest_temperature=-10), rated_for(-10, lowest_temperature=-10)),
        (rated_for(41, highest_temperature=40), rated_for(40, highest_temperature=40)),
        (rated_for(10, highest_humidity=59), rated_for(10, highest_humidity=60)),
    ],
    ("background_too_close", "note", "7.10"): [
        (noise(background=readings(37.1)), noise(background=readings(37)))
    ],
    ("background_missing", "note", "7.8, 8.3"): [
        (noise(background=[]), noise(background=[], known_source=False)),
        (noise(background=[{"LAeq": 20}]), noise()),
    ],
    ("correction_in_limit", "note", "8.4"): [
        (
            noise(period="night", limit={"includes": ["night"]}),
            noise(limit={"includes": ["night"]}),
        ),
        (
            noise(tonal=True, limit={"includes": ["character"]}),
            noise(limit={"includes": ["character"]}),
        ),
    ],
}


@pytest.mark.parametrize(
    ("finding", "firing", "silent"),
    [
        pytest.param(finding, *pair, id=f"{finding[0]}-{finding[2]}-{index}")
        for finding, pairs in CHECKS.items()
        for index, pair in enumerate(pairs)
    ],
)
def test_check_fires_and_stays_silent(finding, firing, silent):
    assert {(f.code, f.severity, f.clause) for f in calculate(firing).findings} == {finding}
    assert calculate(silent).findings == []


def test_a_finding_of_a_survey_says_where():
    spoiled = points(3)
    spoiled[1]["periods"] = [noise(period="night", readings=readings(40, 40))]
    (finding,) = calculate(survey(points=spoiled)).findings
    assert (finding.point, finding.period) == ("P1", "night")
