"""Rooms and visits through the API, and the fields of release 1.0.0 that they now hold."""

from datetime import date, timedelta

import pytest

from labsite.audit.integrity import records_unlike_their_log
from labsite.measurements.visits import save_visit
from labsite.methods.evaluation import evaluate
from labsite.projects.models import Room, Visit
from labsite.projects.services.points import save_point
from labsite.projects.services.rooms import save_room
from tests.block import create_block
from tests.factories import NOON, api_of, codes_of

pytestmark = pytest.mark.both_databases
DAY = timedelta(days=1)


@pytest.fixture
def api(lab):
    client = api_of(lab.engineer)

    def call(method, route, data=None, status=None):
        response = getattr(client, method)(f"/api/v1/{route}/", data)
        assert response.status_code == status or (not status and response.status_code < 300), (
            response.data
        )
        return response.data

    yield call
    assert list(records_unlike_their_log()) == []


def visit(lab, project, day, **values):
    usual = {
        "staff": [lab.engineer],
        "instruments": [lab.meter, lab.calibrator],
        "calibration_before": 94,
        "calibration_after": 94,
    }
    return save_visit(
        lab.engineer, Visit(project=project), usual | {"started_at": NOON + day * DAY} | values
    )


def over_two_days(lab, location="room", **second):
    """A point on each day."""
    project = lab.create_project()
    points = [lab.create_point(project, location=location) for _day in (0, 1)]
    visits = [
        visit(lab, project, 0, temperature=5, humidity=50, wind_speed=0),
        visit(lab, project, 1, **second),
    ]
    draft = lab.change(lab.create_draft(project), visits=visits)
    for day, point in enumerate(points):
        for step in range(3):
            start = NOON + day * DAY + timedelta(minutes=5 * step)
            lab.add_reading(
                draft, point=point, start=start, duration=300, levels={"LAeq": 35, "LAmax": 45}
            )
    return draft


def raised(measurement):
    return {
        (each.key, each.visit) for each in evaluate(measurement).findings if each.severity != "note"
    }


def test_points_described_alike_share_a_room_until_one_is_changed(lab, api):
    project = lab.create_project()
    first, second = lab.create_point(project), lab.create_point(project)
    assert first.in_room == second.in_room
    changed = api("patch", f"points/{first.pk}", {"room_length": 6, "version": first.version})
    assert (changed["room_length"], changed["room"], changed["room_width"]) == (6, "Спальня", 5)
    assert api("get", f"points/{second.pk}")["room_length"] == 4
    assert api("patch", f"points/{second.pk}", {"room_length": 6})["in_room"] == changed["in_room"]
    assert Room.objects.filter(archived=False).count() == 1


def test_a_rooms_change_shows_in_its_points_and_their_history(lab, api):
    point = lab.create_point(lab.create_project())
    api("patch", f"rooms/{point.in_room_id}", {"height": 3})
    assert api("get", f"points/{point.pk}")["room_height"] == 3
    assert api("get", f"points/{point.pk}/history")["results"][0]["values"] == {
        "room_height": [2.5, 3]
    }
    api("patch", f"points/{point.pk}", {"height": 1.3, "version": point.version}, status=409)


def test_the_api_refuses_the_double_of_a_room_as_the_pages_do(lab, api):
    bedroom = {"project": lab.create_project().pk, "unit": "12", "name": "Спальня"}
    api("post", "rooms", bedroom)
    assert "already has" in str(api("post", "rooms", bedroom | {"name": "спальня"}, status=400))
    kitchen = api("post", "rooms", bedroom | {"name": "Кухня"})
    api("patch", f"rooms/{kitchen['id']}", {"name": "Спальня"}, status=400)
    assert [room.name for room in Room.objects.all()] == ["Спальня", "Кухня"]


def test_a_refusal_names_the_field_that_the_script_sent(lab, api):
    point = lab.create_point(lab.create_project())
    assert list(api("patch", f"points/{point.pk}", {"room_length": 400}, status=400)) == [
        "room_length"
    ]
    other = save_room(lab.engineer, Room(project=lab.create_project()), {})
    assert list(api("patch", f"points/{point.pk}", {"in_room": other.pk}, status=400)) == [
        "in_room"
    ]
    assert list(api("patch", f"points/{point.pk}", {"latitude": 55.7}, status=400)) == ["longitude"]


def test_what_was_read_can_be_sent_back(lab, api):
    measurement = over_two_days(lab)
    for route in (f"measurements/{measurement.pk}", f"points/{measurement.points.first().pk}"):
        read = api("get", route)
        assert api("put", route, read) == read


def test_a_measurements_own_fields_never_change_another_measurement(lab, api):
    first = lab.create_draft()
    shared = {"project": first.project_id, "method": "noise", "visits": [first.visits.get().pk]}
    second = api("post", "measurements", shared)
    assert (second["calibration_after"], second["staff"]) == (94.2, [lab.engineer.pk])
    api("patch", f"visits/{shared['visits'][0]}", {"temperature": 21})
    changed = api("patch", f"measurements/{second['id']}", {"calibration_after": 94.5})
    assert (changed["temperature"], changed["calibration_after"]) == (21, 94.5)
    assert (first.temperature, first.calibration_after) == (21, 94.2)


def test_with_several_visits_a_field_is_changed_on_its_visit(lab, api):
    refusal = api("patch", f"measurements/{over_two_days(lab).pk}", {"humidity": 70}, status=400)
    assert "several visits" in refusal["humidity"][0]


def test_a_submitted_measurement_freezes_its_visit(lab, api):
    frozen = lab.submit().measurement.visits.get()
    api("patch", f"visits/{frozen.pk}", {"calibration_after": 99}, status=409)
    frozen.refresh_from_db()
    assert frozen.calibration_after == 94.2


def test_each_reading_answers_to_its_own_visit(lab):
    second = "11.03.2025 12:00"
    assert raised(over_two_days(lab)) == set()
    assert raised(over_two_days(lab, calibration_after=95.5)) == {("calibration_drift", second)}
    lapsed = lab.create_instrument("meter", valid=(date(2024, 3, 11), date(2025, 3, 10)))
    with_it = over_two_days(lab, instruments=[lapsed, lab.calibrator])
    assert raised(with_it) == {("verification_invalid.no_certificate", second)}
    windy = over_two_days(
        lab, "territory", temperature=5, humidity=50, wind_speed=7, windscreen=True
    )
    assert raised(windy) == {("weather.wind", second), ("too_few_points.outdoors", "")}


def test_a_point_takes_the_accuracy_of_its_own_visits_meter(lab):
    rough = lab.create_instrument("meter", accuracy_class=2)
    points = evaluate(over_two_days(lab, instruments=[rough, lab.calibrator])).result.points
    assert [each.periods[0].quantities["LAeq"].u_b for each in points] == [0.7, 1.5]


def test_a_reading_between_visits_and_a_long_pause_are_raised(lab):
    measurement = over_two_days(lab)
    first = measurement.visits.first()
    save_visit(lab.engineer, first, {"ended_at": NOON + timedelta(minutes=10)})
    assert {key for key, _visit in raised(measurement)} == {"time_implausible.outside"}
    save_visit(lab.engineer, first, {"ended_at": None})
    assert raised(lab.change(measurement, visits=[first])) == {("long_pause", "")}


def test_a_limit_comes_from_the_point_then_its_room_then_the_measurement(lab):
    project = lab.create_project()
    points = [lab.create_point(project, room=name) for name in "AAB"]
    save_point(lab.engineer, points[0], {"limits": [lab.create_limit(LAeq=30)]})
    save_room(lab.engineer, points[0].in_room, {"limits": [lab.create_limit(LAeq=50)]})
    result = evaluate(lab.create_measurement(project, limits=[lab.create_limit()])).result
    assert [each.periods[0].quantities["LAeq"].limit for each in result.points] == [30, 50, 40]
    assert [(each.room, each.point, each.verdict) for each in result.rooms] == [
        ("A", "Точка 1", "exceeds"),
        ("B", "Точка 3", "complies"),
    ]


def test_a_rooms_unconfirmed_limit_blocks(lab):
    measurement = lab.create_measurement()
    save_room(
        lab.engineer,
        measurement.points.get().in_room,
        {"limits": [lab.create_limit(confirmed=False)]},
    )
    assert "limit_unconfirmed" in codes_of(measurement)


def test_a_rooms_background_and_decays_serve_its_points(lab, api):
    project = lab.create_project()
    own, _other = (lab.create_point(project, furnished=False) for _point in (1, 2))
    measurement = lab.create_measurement(project)
    of_room = {"measurement": measurement.pk, "room": own.in_room_id, "period": "day"}
    api("post", "readings", of_room | {"role": "background", "levels": {"LAeq": 31}})
    lab.add_reading(measurement, point=own, role="background", levels={"LAeq": 20})
    for time in (0.7, 0.8, 0.9):
        api("post", "readings", of_room | {"role": "reverberation", "octaves": {"500": time}})
    levels = [each.periods[0].quantities["LAeq"] for each in evaluate(measurement).result.points]
    # A margin of 4 dB gives −2; 0.16 × 50 m³ / 0.8 s is 10 m², so K2 is 0.
    assert [(each.K1, each.K2) for each in levels] == [(0, 0), (-2, 0)]
    api("post", "readings", of_room | {"role": "source", "levels": {"LAeq": 31}}, status=400)
    api("post", "readings", of_room | {"role": "reverberation", "octaves": {"500": 8}})
    assert "reverberation_implausible.decay" in codes_of(measurement)


def test_the_block_is_ready_for_submission(lab):
    block = create_block(lab)
    found = [evaluate(each) for each in (block.traffic(), block.lift(), block.ventilation())]
    assert [len(each.work.readings) for each in found] == [432, 40, 40]
    assert [each.can_be_submitted for each in found] == [True] * 3
    exceeding = [
        [
            (room.unit, room.room, room.period)
            for room in each.result.rooms
            if room.verdict == "exceeds"
        ]
        for each in found
    ]
    assert exceeding[:2] == [[("2", "Спальня", "day"), ("2", "Спальня", "night")], []]
