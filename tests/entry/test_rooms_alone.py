"""A room that is read by itself must come out as it does within the whole measurement."""

from django.db import connection
from django.test.utils import CaptureQueriesContext

from labsite.methods.evaluation import evaluate, evaluate_rooms
from labsite.methods.registry import rooms_of
from tests.factories import browser_of, flat_spectrum
from tests.reading import page_text


def rooms_with_a_point_each(lab, number, **values):
    project = lab.create_project()
    points = [lab.create_point(project, room=f"Комната {n}") for n in range(number)]
    return lab.create_draft(project, **values), points


def test_a_maximum_and_a_night_in_another_room_count(lab):
    setup = {"character": "steady", "periods": ["day", "night"]}
    draft, (here, there) = rooms_with_a_point_each(lab, 2, setup=setup)
    octaves = flat_spectrum("octave", 30)
    lab.add_reading(draft, point=here, levels={"LAeq": 35}, octaves=octaves)
    lab.add_reading(draft, point=there, period="night", levels={"LAeq": 30, "LAmax": 40})

    alone, whole = evaluate_rooms(rooms_of(draft, [f"{here.pk}-day"])), evaluate(draft)
    assert alone.work.points == [here]
    assert alone.work.sheets[0].blocks == whole.work.sheets[0].blocks
    assert alone.result.points == whole.result.points[:1]


def test_a_room_costs_the_same_queries_in_a_larger_building(lab):
    browser, counts = browser_of(lab.engineer), []
    for number in (1, 8):
        draft, points = rooms_with_a_point_each(lab, number)
        asked = {"scope": "room", "sheet": f"{points[0].pk}-day"}
        with CaptureQueriesContext(connection) as queries:
            parts = browser.get(f"/measurements/{draft.pk}/results/", asked).json()
        assert parts["verdicts"]["points"] == {asked["sheet"]: "incomplete"}
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_a_sheet_that_is_gone_has_no_result(lab):
    path, browser = f"/measurements/{lab.create_draft().pk}", browser_of(lab.engineer)
    for sheet in ("", "r999-day", "9" * 30 + "-day"):
        parts = browser.get(f"{path}/results/", {"scope": "room", "sheet": sheet}).json()
        assert parts["verdicts"] == {"points": {}, "rooms": {}}
        assert browser.get(f"{path}/working/", {"path": f"{sheet}:points/0"}).status_code == 404


def test_a_finding_is_said_once_with_a_link_to_each_place(lab):
    draft, points = rooms_with_a_point_each(lab, 5, calibration_after=None)
    url = f"/measurements/{draft.pk}/results/?scope=whole"
    findings = browser_of(lab.engineer, "ru").get(url).json()["findings"]
    assert page_text(findings).count("Замеров пока нет") == 1
    assert all(f"cell={point.pk}-day/source/1/start" in findings for point in points)
    assert "cell=site/site/1/calibration_after" in findings


def test_a_locked_table_opens_with_its_findings_and_a_draft_without(lab):
    measurement, browser = lab.create_measurement(), browser_of(lab.engineer)
    asked = {"scope": "opening", "sheet": f"{measurement.points.first().pk}-day"}
    url = f"/measurements/{measurement.pk}/results/"
    assert set(browser.get(url, asked).json()) == {"results", "verdicts"}
    lab.submit(measurement)
    assert set(browser.get(url, asked).json()) == {"results", "verdicts", "findings", "notices"}
