"""What is said of undoing an import, what it has to leave, and the trace that it leaves."""

from datetime import timedelta

import pytest

from labsite.audit.models import Change
from labsite.entry.services.readings import save_reading
from labsite.importing.services.undoing import undo_import
from labsite.measurements.models import MeterFile
from labsite.measurements.visits import save_visit
from labsite.methods.evaluation import evaluate
from tests.factories import NOON, api_of, browser_of
from tests.importing.test_importing import page_of
from tests.importing.test_undo_is_whole import (
    NIGHT,
    complete_day,
    empty_night,
    import_waiting,
    joined_files,
)
from tests.reading import page_text

LATER = NOON + timedelta(days=2)


def upload(lab, measurement, start, *levels):
    name = measurement.points.first().name
    lines = [
        f"{name};{start + timedelta(minutes=5 * n):%d.%m.%Y %H:%M};300;{level};{max(level, 45)}"
        for n, level in enumerate(levels)
    ]
    return lab.upload(measurement, "\n".join(["Точка;Начало;Длительность, с;LAeq;LAmax", *lines]))


def imported(lab, measurement, start, *levels):
    file = upload(lab, measurement, start, *levels)
    return file, import_waiting(lab, measurement)


def words(response):
    return " ".join(page_text(response).split())


def route_of(file):
    return f"/meter-files/{file.pk}/undo/"


def forecast(lab, file):
    return words(browser_of(lab.engineer).get(route_of(file), follow=True))


def undo(lab, file):
    browser = browser_of(lab.engineer)
    digest = browser.get(route_of(file)).context["digest"]
    return words(browser.post(route_of(file), {"digest": digest}, follow=True))


def levels(measurement):
    return [
        row.levels["LAeq"] for row in measurement.readings.filter(archived=False).order_by("pk")
    ]


def details(measurement):
    measurement.refresh_from_db()
    return [each.started_at for each in measurement.visits.all()], measurement.setup["periods"]


def listed_as_left_out(measurement):
    return [
        row for each in evaluate(measurement).findings for row in each.values.get("left_out", ())
    ]


def test_the_date_and_the_period_come_back_as_was_said(lab):
    measurement = empty_night(lab)
    file, _rows = imported(lab, measurement, LATER, 50, 51)
    assert details(measurement) == ([LATER], ["day"])
    said = (
        "Readings taken out: 2. The visit's time: 10.03.2025 23:00 again, in place of 12.03.2025 "
        "12:00. Period taken off: “day”. Period given back: “night”."
    )
    assert said in forecast(lab, file)
    assert levels(measurement) == [50, 51]
    assert f"The import is undone. {said}" in undo(lab, file)
    assert details(measurement) == ([NIGHT], ["night"])
    assert not listed_as_left_out(measurement)


def test_a_replaced_level_is_shown_and_comes_back(lab):
    measurement = complete_day(lab)
    file, _rows = imported(lab, measurement, NOON, 39.9)
    assert "LAeq 39.9 35.0" in forecast(lab, file)
    assert "Readings given back their former values: 1." in undo(lab, file)
    assert levels(measurement) == [35, 35, 35]


def test_joined_files_go_together(lab):
    measurement = empty_night(lab)
    joined_files(lab, measurement, None)
    import_waiting(lab, measurement)
    first, second = measurement.meter_files.all()
    assert "are undone together" in forecast(lab, second)
    assert "Imported files" not in undo(lab, second)
    again = api_of(lab.engineer).post(f"/api/v1/meter-files/{first.pk}/undo/")
    assert (again.status_code, again.json()["deleted"]) == (200, 0)


def test_a_retyped_reading_stays_with_its_visit_and_period(lab):
    measurement = empty_night(lab)
    file, (retyped, flagged, deleted) = imported(lab, measurement, LATER, 50, 51, 52)
    save_reading(lab.engineer, retyped, {"levels": {"LAeq": 44}})
    save_reading(lab.engineer, flagged, {"excluded": True})
    save_reading(lab.engineer, deleted, {"archived": True})
    left = (
        f"Readings that stay, as they were edited after the import: {retyped.point}, day",
        "The visit keeps its time, 12.03.2025 12:00. Other readings have been entered",
        "The period “day” stays.",
    )
    before, after = forecast(lab, file), undo(lab, file)
    assert all(each in before and each in after for each in left)
    assert "The import is partly undone. Readings taken out: 1." in after
    assert (levels(measurement), details(measurement)) == ([44], ([LATER], ["day"]))
    assert "Nothing can be put back." in undo(lab, file)


def test_undoing_part_of_a_file_does_not_hide_its_loud_readings(lab):
    measurement = lab.create_draft(limits=[lab.create_limit()])
    file, rows = imported(lab, measurement, NOON, 30, 30.1, 30.2, 44, 44.5)
    for row in rows[:3]:
        save_reading(lab.engineer, row, {"levels": row.levels | {"LAmax": 45.1}})
    assert "the protocol lists the others as deleted" in forecast(lab, file)
    undo(lab, file)
    assert (levels(measurement), len(listed_as_left_out(measurement))) == ([30, 30.1, 30.2], 2)
    assert not evaluate(measurement).can_be_submitted


def test_a_level_that_a_later_import_replaced_waits_for_that_one(lab):
    measurement = complete_day(lab)
    first, _rows = imported(lab, measurement, NOON, 39.9, 38)
    second, _rows = imported(lab, measurement, NOON, 41)
    assert "Undo that import, and then this one." in undo(lab, first)
    assert levels(measurement) == [41, 35, 35]
    undo(lab, second)
    assert "The import is undone." in undo(lab, first)
    assert levels(measurement) == [35, 35, 35]


def test_one_of_two_files_takes_only_its_own_visit(lab):
    measurement = complete_day(lab)
    wrong = upload(lab, measurement, LATER, 50)
    upload(lab, measurement, NIGHT + timedelta(days=5), 30)
    import_waiting(lab, measurement)
    undo(lab, wrong)
    assert details(measurement) == ([NOON, NIGHT + timedelta(days=5)], ["day", "night"])
    assert levels(measurement) == [35, 35, 35, 30]


def test_a_new_visit_with_a_calibration_is_kept_in_the_project(lab):
    measurement = complete_day(lab)
    file, _rows = imported(lab, measurement, LATER, 50)
    visit = save_visit(lab.engineer, measurement.visits.last(), {"calibration_before": 93.9})
    assert "taken off the measurement, and kept in the project: 12.03.2025" in undo(lab, file)
    assert visit in measurement.project.visits.filter(archived=False, measurements=None)


@pytest.mark.parametrize("reason", ["edited since", "now uses it", "has been submitted"])
def test_a_moved_visit_that_cannot_go_back(lab, reason):
    measurement = empty_night(lab)
    file, _rows = imported(lab, measurement, LATER, 50)
    visit = measurement.visits.get()
    if reason == "edited since":
        visit = save_visit(lab.engineer, visit, {"started_at": LATER - timedelta(hours=1)})
    else:
        other = lab.create_draft(measurement.project, started_at=LATER, visits=[visit])
        type(other).objects.filter(pk=other.pk).update(locked=reason == "has been submitted")
    assert reason in forecast(lab, file)
    assert "partly undone" in undo(lab, file)
    assert details(measurement) == ([visit.started_at], ["night"])


def test_an_earlier_releases_import_gives_back_the_readings_alone(lab):
    measurement = complete_day(lab)
    file, _rows = imported(lab, measurement, NOON + timedelta(minutes=10), 39.9, *[50] * 11)
    MeterFile.objects.update(imported_after=None)
    assert "An earlier release imported this file" in forecast(lab, file)
    assert "partly undone" in undo(lab, file)
    measurement.refresh_from_db()
    assert levels(measurement) == [35, 35, 35]
    assert measurement.ended_at == NOON + timedelta(minutes=70)


def test_erasing_a_files_figures_by_hand_does_not_outlast_the_undoing(lab):
    measurement = complete_day(lab)
    blank = lab.add_reading(measurement)
    file, (row,) = imported(lab, measurement, NOON + timedelta(minutes=20), 50)
    assert row == blank
    save_reading(lab.engineer, row, {"levels": {}})
    assert listed_as_left_out(measurement) == ["source 4 erased LAeq=50.0 LAmax=50.0"]
    undo(lab, file)
    assert not listed_as_left_out(measurement)


def test_a_reading_that_is_brought_back_and_deleted_is_printed(lab):
    measurement = complete_day(lab)
    file, (row,) = imported(lab, measurement, NOON + timedelta(minutes=20), 50)
    undo(lab, file)
    for archived in (False, True):
        save_reading(lab.engineer, row, {"archived": archived})
    assert listed_as_left_out(measurement) == ["source 4 deleted LAeq=50.0 LAmax=50.0"]


def test_the_approver_is_shown_what_did_not_come_back(lab):
    measurement = lab.create_draft(limits=[lab.create_limit()])
    file, _rows = imported(lab, measurement, NOON, 35, 36, 35, 44.5)
    entries = list(Change.objects.values_list("digest"))
    undo(lab, file)
    assert set(entries) < set(Change.objects.values_list("digest"))
    second, _rows = imported(lab, measurement, NOON, 35, 36, 35)
    protocol = lab.submit(measurement)
    page = words(browser_of(lab.manager).get(protocol.get_absolute_url()))
    assert (
        "Imports that were undone table.csv Readings: 4 · 10.03.2025, 12:00–12:15 · LAeq 35.0–44.5 "
        "Of these, in the measurement again: 3. "
        "Taken during this measurement's visits, and not in it now: 1."
    ) in page
    assert "has been submitted and can no longer be changed" in forecast(lab, second)
    assert route_of(second) not in browser_of(lab.engineer).get(page_of(measurement)).text


def test_only_what_was_shown_is_undone_and_only_once(lab):
    measurement, browser = complete_day(lab), browser_of(lab.engineer)
    file, (row, _other) = imported(lab, measurement, LATER, 50, 51)
    seen = {"digest": browser.get(route_of(file)).context["digest"]}
    save_reading(lab.engineer, row, {"archived": True})
    assert "has changed since" in words(browser.post(route_of(file), seen, follow=True))
    assert levels(measurement) == [35, 35, 35, 51]
    undo_import(lab.engineer, file)
    entries = Change.objects.count()
    assert "already been undone" in words(browser.post(route_of(file), seen, follow=True))
    assert Change.objects.count() == entries


def test_the_api_foresees_and_does_the_same(lab):
    measurement, api = complete_day(lab), api_of(lab.engineer)
    file, _rows = imported(lab, measurement, NOON + timedelta(minutes=10), 39.9, 50)
    route = f"/api/v1/meter-files/{file.pk}/undo/"
    foreseen = api.get(route).json()
    assert [foreseen[name] for name in ("deleted", "restored", "kept")] == [1, 1, 0]
    assert api.post(route, {"digest": "another"}).status_code == 409
    assert levels(measurement) == [35, 35, 39.9, 50]
    assert api.post(route, {"digest": foreseen["digest"]}).json() == foreseen
    assert levels(measurement) == [35, 35, 35]
    assert api.get(route).status_code == 409
