"""From stored rows to the document, and what the rows must give."""

from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone

from labsite.entry.services.readings import save_reading
from labsite.methods.evaluation import evaluate
from labsite.projects.services.points import save_point
from labsite.projects.services.projects import save_project
from tests.factories import MOSCOW, NOON, browser_of, codes_of, flat_spectrum
from tests.reading import page_text

NOTES = {"background_missing", "no_limit"}
STEADY = {"levels": {"LAeq": 35}, "octaves": flat_spectrum("octave", 30)}


def rated(measurement, period=0):
    return evaluate(measurement).result.points[0].periods[period].quantities


def test_a_complete_measurement_has_only_notes(lab):
    assert codes_of(lab.create_measurement()) == NOTES


@pytest.mark.parametrize(
    ("change", "codes"),
    [
        ({"staff": []}, {"fact_missing.staff"}),
        ({"sources": ""}, {"fact_missing.sources"}),
        ({"instruments": []}, {"fact_missing.meter", "fact_missing.calibrator"}),
        ({"points": []}, {"fact_missing.points", "readings_left_out.not_chosen"}),
        ({"calibration_after": None}, {"calibration_missing.after"}),
        ({"started_at": NOON + timedelta(minutes=1)}, {"time_implausible.outside"}),
        ({"ended_at": NOON + timedelta(minutes=14)}, {"time_implausible.outside"}),
        ({"ended_at": NOON + timedelta(minutes=15)}, set()),
        ({"started_at": NOON - timedelta(days=1)}, {"time_implausible.late"}),
    ],
)
def test_what_the_details_must_give(lab, change, codes):
    assert codes_of(lab.change(lab.create_measurement(), **change)) - NOTES == codes


def test_a_measurement_cannot_end_in_the_future(lab):
    tomorrow = timezone.now() + timedelta(days=1)
    assert "time_implausible.future" in codes_of(lab.create_draft(started_at=tomorrow))


@pytest.mark.parametrize(
    ("change", "codes"),
    [
        ({"height": None}, {"fact_missing.height"}),
        ({"room_height": None}, {"fact_missing.room_size"}),
        ({"window_distance": None}, {"fact_missing.distances"}),
        ({"window_distance": None, "windowless": True}, set()),
        ({"room_width": 5.1}, {"too_few_points.room"}),
        (
            {"location": "territory"},
            {"too_few_points.outdoors", "weather.not_recorded", "pressure_missing"},
        ),
    ],
)
def test_what_a_point_must_give(lab, change, codes):
    measurement = lab.create_measurement()
    save_point(lab.engineer, measurement.points.get(), change)
    assert codes_of(measurement) - NOTES == codes


@pytest.mark.parametrize(
    ("change", "codes"),
    [
        ({"start": None}, {"fact_missing.start"}),
        ({"duration": None}, {"fact_missing.duration"}),
        ({"overload": True}, {"overload"}),
        ({"overload": True, "excluded": True}, {"too_few_readings", "readings_left_out.excluded"}),
        ({"levels": {"LAeq": 45, "LAmax": 35}}, {"levels_out_of_order"}),
        ({"archived": True}, {"too_few_readings"}),
    ],
)
def test_what_a_reading_must_give(lab, change, codes):
    measurement = lab.create_measurement()
    save_reading(lab.engineer, measurement.readings.first(), change)
    assert codes_of(measurement) - NOTES == codes


@pytest.mark.both_databases
@pytest.mark.parametrize(
    ("zone", "is_valid", "is_day"),
    [("Europe/Moscow", True, True), ("Asia/Vladivostok", False, False)],
)
def test_certificate_and_period_go_by_the_sites_clock(lab, zone, is_valid, is_day):
    """18:00 in Moscow on the certificate's last day is 01:00 of the next in Vladivostok."""
    meter = lab.create_instrument("meter", valid=(date(2024, 3, 11), date(2025, 3, 10)))
    measurement = lab.create_measurement(
        lab.create_project(time_zone=zone),
        started_at=datetime(2025, 3, 10, 18, tzinfo=MOSCOW),
        instruments=[meter, lab.calibrator],
    )
    codes = codes_of(measurement)
    assert ("verification_invalid.no_certificate" not in codes) == is_valid
    assert ("wrong_period" not in codes) == is_day


def test_correcting_the_zone_keeps_the_times_that_were_typed(lab):
    measurement = lab.create_measurement()
    save_project(lab.engineer, measurement.project, {"time_zone": "Asia/Omsk"})
    measurement.refresh_from_db()
    noon_in_omsk = NOON.replace(tzinfo=ZoneInfo("Asia/Omsk"))
    assert measurement.started_at == measurement.readings.first().start == noon_in_omsk


def test_switching_to_thirds_neither_misreads_nor_loses_the_octaves(lab):
    measurement = lab.create_measurement(setup={}, reading=STEADY)
    assert "63" not in rated(lab.change(measurement, setup={"bands": "third"}))
    assert rated(lab.change(measurement, setup={}))["63"].mean == 30


def test_each_point_and_period_takes_its_own_limit(lab):
    limits = [
        lab.create_limit(setting=setting, period=period, LAeq=level)
        for setting, period, level in [
            ("indoors", "day", 40),
            ("indoors", "night", 30),
            ("outdoors", "day", 55),
        ]
    ]
    project = lab.create_project()
    lab.create_point(project)
    lab.create_point(project, location="territory")
    setup = {"character": "fluctuating", "periods": ["night", "day"]}
    document = evaluate(lab.create_draft(project, limits=limits, setup=setup)).document
    found = [
        [each.limit and each.limit.LAeq for each in point.periods] for point in document.points
    ]
    assert found == [[40, 30], [55, None]]


def test_own_equipment_lowers_the_limit_and_is_not_penalised_twice(lab):
    limit = lab.create_limit(octaves={"63": 63})
    setup = {"own_equipment": True, "tonal": True}
    quantities = rated(lab.create_measurement(setup=setup, reading=STEADY, limits=[limit]))
    assert (quantities["LAeq"].limit, quantities["63"].limit, quantities["LAeq"].K4) == (35, 58, 0)


def test_a_limit_is_not_lowered_twice_and_what_it_leaves_unjudged_is_noted(lab):
    limits = [lab.create_limit(includes_character=True)]
    measurement = lab.create_measurement(
        setup={"own_equipment": True}, reading=STEADY, limits=limits
    )
    assert rated(measurement)["LAeq"].limit == 40
    assert "no_limit.partly" in codes_of(measurement)


def test_a_point_may_miss_a_period_with_a_reason_but_not_every_point(lab):
    project = lab.create_project()
    first, _second = lab.create_point(project), lab.create_point(project)
    setup = {"character": "fluctuating", "periods": ["day", "night"]}
    measurement = lab.create_measurement(project, setup=setup)
    assert codes_of(measurement) - NOTES == {"too_few_readings.none"}
    for minute in (0, 5, 10):
        night = {"start": NOON.replace(hour=23, minute=minute), "duration": 300, "period": "night"}
        lab.add_reading(measurement, point=first, levels={"LAeq": 30, "LAmax": 40}, **night)
    assert codes_of(measurement) - NOTES == {"not_measured"}


def test_a_point_can_be_put_between_two_others(lab):
    project = lab.create_project()
    for name, order in (("A", None), ("C", None), ("B", 1.5), ("D", None)):
        lab.create_point(project, name=name, order=order)
    document = evaluate(lab.create_draft(project)).document
    assert [point.name for point in document.points] == ["A", "B", "C", "D"]


def test_a_room_in_centimetres_is_refused(lab):
    with pytest.raises(ValidationError, match="room_height"):
        lab.create_point(lab.create_project(), room_height=270)


def test_a_round_the_clock_source_is_rated_for_the_night_from_day_readings(lab):
    setup = {"character": "fluctuating", "periods": ["day", "night"], "round_the_clock": True}
    measurement = lab.create_measurement(setup=setup)
    assert rated(measurement, period=1)["LAeq"].corrected == 45
    assert codes_of(measurement) - NOTES == {"day_rated_for_night"}


def test_an_unfurnished_room_takes_its_reverberation_time(lab):
    project = lab.create_project()
    lab.create_point(project, furnished=False)  # 50 m³
    measurement = lab.create_measurement(project)
    assert rated(measurement)["LAeq"].K2 == -2
    lab.add_reading(measurement, role="reverberation", octaves={"500": 1.6})
    assert rated(measurement)["LAeq"].K2 == -3


def test_events_give_the_equivalent_level(lab):
    setup = {"character": "intermittent", "from_events": True}
    reading = {"events": [70, 70, 70], "levels": {"LAmax": 65}}  # 74.8 − 10 lg 300
    assert rated(lab.create_measurement(setup=setup, reading=reading))["LAeq"].mean == 50


def test_the_meters_stated_error_and_the_profile_reach_the_result(lab):
    meter = lab.create_instrument("meter", stated_error=0.7)
    profile = lab.create_profile(coverage_factor=3)
    measurement = lab.create_measurement(instruments=[meter, lab.calibrator], profile=profile)
    assert rated(measurement)["LAeq"].U == 1.2  # 3 × 0.404
    assert "profile_unconfirmed" in codes_of(measurement)


def test_choices_that_do_not_fit_are_refused(lab):
    draft = lab.create_draft()
    for field, value in {
        "points": [lab.create_point(lab.create_project())],
        "limits": [lab.create_limit(), lab.create_limit()],
        "staff": [lab.admin],
        "instruments": [lab.create_instrument("meter", archived=True)],
        "project": lab.create_project(),
    }.items():
        with pytest.raises(ValidationError) as refusal:
            lab.change(draft, **{field: value})
        assert list(refusal.value.message_dict) == [field]


def test_a_figure_opens_to_its_working(lab):
    measurement = lab.create_measurement()
    lab.add_reading(measurement, role="background", levels={"LAeq": 30.4})
    browser, route = browser_of(lab.engineer, "ru"), f"/measurements/{measurement.pk}/working/"
    text = page_text(browser.get(route, {"path": "points/0/periods/0/quantities/LAeq/K1"}))
    assert "Lm = 35 Lbg = 30,4 ΔL = 4,6" in text
    assert "ГОСТ 23337, п. 8.4" in text
    assert browser.get(route, {"path": "points/9/__class__"}).status_code == 404
