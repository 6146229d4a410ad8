from datetime import datetime
from uuid import uuid4

import pytest

from labsite.measurements.models import Reading
from tests.factories import MOSCOW, NOON, browser_of
from tests.reading import page_text

pytestmark = pytest.mark.both_databases


def edit(column, text, was="", position=1, role="source", **place):
    cell = {"role": role, "position": position, "column": column, "label": "Ячейка", **place}
    return {**cell, "text": text, "was": was}


def send(lab, measurement, *edits, batch=None, user=None):
    sheet = f"{measurement.points.first().pk}-day"
    cells = [{"sheet": sheet, **each} for each in edits]
    return browser_of(user or lab.engineer).post(
        f"/measurements/{measurement.pk}/cells/",
        {"id": batch or uuid4().hex, "user": lab.engineer.pk, "cells": cells},
        content_type="application/json",
    )


def outcomes(*args, **options):
    return send(*args, **options).json()["cells"]


def test_good_cells_are_saved_beside_a_bad_one(lab):
    draft = lab.create_draft()
    good, bad = outcomes(lab, draft, edit("levels.LAeq", " 45,3 "), edit("levels.LAmax", "4.5.3"))
    assert (good["stored"], good["error"]) == ("45.3", "")
    assert "Enter a number" in bad["error"]
    assert Reading.objects.get().levels == {"LAeq": 45.3}


def test_an_emptied_cell_is_no_value_and_zero_is_a_value(lab):
    draft = lab.create_draft()
    send(lab, draft, edit("levels.LAeq", "45"), edit("levels.LAmax", "0"))
    send(lab, draft, edit("levels.LAeq", "", was="45,0"))
    assert Reading.objects.get().levels == {"LAmax": 0}


@pytest.mark.parametrize(
    ("column", "text"),
    [("levels.LAeq", "453"), ("levels.LAeq", "nan"), ("duration", "0"), ("start", "25:00")],
)
def test_implausible_cells_are_refused(lab, column, text):
    (outcome,) = outcomes(lab, lab.create_draft(), edit(column, text))
    assert outcome["error"].startswith(("Enter", f"{text} cannot be"))
    assert not Reading.objects.exists()


@pytest.mark.parametrize(("text", "seconds"), [("300", 300), ("5:00", 300), ("1:00:30", 3630)])
def test_lengths(lab, text, seconds):
    send(lab, lab.create_draft(), edit("duration", text))
    assert Reading.objects.get().duration == seconds


@pytest.mark.parametrize(
    ("text", "day", "clock", "shown"),
    [
        ("12:30", 10, (12, 30), "12:30"),
        ("1230", 10, (12, 30), "12:30"),
        ("23,15", 10, (23, 15), "23:15"),
        ("0:20:05", 11, (0, 20, 5), "00:20:05"),
        ("11:55", 10, (11, 55), "11:55"),
        ("12.03.2025 14:00", 12, (14, 0), "12.03.2025 14:00"),
        ("2025-03-10T14:00", 10, (14, 0), "14:00"),
    ],
)
def test_start_times_are_local_and_cross_midnight(lab, text, day, clock, shown):
    (outcome,) = outcomes(lab, lab.create_draft(started_at=NOON), edit("start", text))
    assert Reading.objects.get().start == datetime(2025, 3, day, *clock, tzinfo=MOSCOW)
    assert outcome["stored"] == shown


def test_two_people_may_edit_one_row_but_not_one_cell(lab):
    draft = lab.create_draft()
    send(lab, draft, edit("levels.LAeq", "45"))
    clash, other = outcomes(lab, draft, edit("levels.LAeq", "46"), edit("levels.LAmax", "50"))
    assert (clash["conflict"], clash["stored"], other["error"]) == (True, "45.0", "")
    assert Reading.objects.get().levels == {"LAeq": 45, "LAmax": 50}


def test_a_batch_that_comes_again_does_not_undo_a_later_edit(lab):
    draft, batch = lab.create_draft(), uuid4().hex
    send(lab, draft, edit("levels.LAeq", "45"), batch=batch)
    send(lab, draft, edit("levels.LAeq", "", was="45"))
    assert outcomes(lab, draft, edit("levels.LAeq", "45"), batch=batch)[0]["error"] == ""
    assert Reading.objects.get().levels == {}


def test_a_clash_is_kept_once_in_the_log(lab):
    draft, batch = lab.create_draft(), uuid4().hex
    send(lab, draft, edit("levels.LAeq", "45"))
    for _attempt in range(2):
        assert outcomes(lab, draft, edit("levels.LAeq", "46"), batch=batch)[0]["conflict"]
    assert list(draft.clashes.values_list("entered", "stored")) == [("46", "45.0")]


def test_entries_are_not_saved_in_the_name_of_whoever_signed_in_next(lab):
    draft = lab.create_draft()
    assert send(lab, draft, edit("levels.LAeq", "45"), user=lab.manager).status_code == 403


def test_the_field_calibration_is_a_cell_too(lab):
    draft = lab.create_draft(calibration_after=None)
    send(lab, draft, edit("calibration_after", "94,1", role="site", sheet="site"))
    draft.refresh_from_db()
    assert draft.calibration_after == 94.1


def test_results_and_findings_follow_the_cells(lab):
    draft = lab.create_draft(limits=[lab.create_limit()])
    cells = [
        edit(column, text, position=position)
        for position in (1, 2)
        for column, text in (("levels.LAeq", "38,7"), ("levels.LAmax", "45"))
    ]
    send(lab, draft, *cells)
    parts = browser_of(lab.engineer, "ru").get(f"/measurements/{draft.pk}/results/").json()
    assert "Оценочные уровни 40,1 46,4" in page_text(parts["results"])
    assert "Выше допустимого" in page_text(parts["findings"])
    assert "ГОСТ 23337, п. 7.15" in page_text(parts["findings"])


def test_a_cell_that_comes_after_submission_is_shown_to_the_manager_and_does_not_count(lab):
    protocol = lab.submit()
    (outcome,) = outcomes(lab, protocol.measurement, edit("levels.LAeq", "20", was="35"))
    assert (outcome["conflict"], outcome["stored"]) == (True, "35.0")
    assert protocol.measurement.readings.first().levels["LAeq"] == 35
    page = browser_of(lab.manager).get(protocol.get_absolute_url())
    assert "Ячейка: 35.0 → 20" in page_text(page)


def test_a_grid_that_is_out_of_date_is_refused(lab):
    assert outcomes(lab, lab.create_draft(), edit("octaves.63", "20"))[0]["conflict"]


def test_limits_on_rows_and_on_one_request(lab):
    draft = lab.create_draft()
    assert "500" in outcomes(lab, draft, edit("levels.LAeq", "1", position=501))[0]["error"]
    assert send(lab, draft, *[edit("levels.LAeq", "1")] * 1001).status_code == 400
