"""A history's readings are shown in the grid, and change only with the history."""

import pytest
from django.urls import reverse

from labsite.entry.page_findings import findings_by_kind
from labsite.entry.services.copies import repeat_measurement
from labsite.entry.services.dates import redate_readings
from labsite.entry.services.details import save_details
from labsite.histories.services.histories import change_history
from labsite.importing.services.file_import import plan_of
from labsite.measurements.models import Reading
from labsite.methods.checks.left_out.removed import removals_in
from labsite.projects.services.projects import save_project
from protocols.services.freezing import readings_of
from tests.entry.test_cells import edit, outcomes
from tests.factories import api_of, browser_of
from tests.methods.histories import (
    DAY,
    after,
    by_events,
    create_log,
    evaluation_of,
    findings_of,
    minutes,
    trains,
    troubles_of,
)

REFUSAL = "made from a time history"


@pytest.fixture
def history(lab):
    return create_log(lab, minutes(DAY))


def page_of(lab, history):
    return browser_of(lab.engineer).get(history.measurement.get_absolute_url())


def test_a_whole_period_leaves_no_rows_to_fill(history):
    source, background = evaluation_of(history).work.sheets[0].blocks
    assert (source.rows, source.needed_rows, source.made_rows) == (1, 1, [1])
    assert background.is_alternative


def test_a_history_with_no_readings_is_linked_too(lab):
    history = create_log(lab, minutes(60), rate="source")
    (link,) = page_of(lab, history).context["entry"]["sheets"][0]["histories"]
    assert link == {"href": history.get_absolute_url(), "when": "10.03.2025, 07:00–08:00"}


def test_its_cell_takes_no_edit_but_the_next_row_does(lab, history):
    edits = edit("levels.LAeq", "", was="40.0"), edit("levels.LAeq", "41", position=2)
    refused, taken = outcomes(lab, history.measurement, *edits)
    assert REFUSAL in refused["error"]
    assert (refused["stored"], taken["error"]) == ("40.0", "")


@pytest.mark.parametrize("change", [{"excluded": True}, {"archived": True}, {"duration": 5}])
def test_the_api_shows_its_history_and_refuses_a_change(lab, history, change):
    api, address = api_of(lab.engineer), f"/api/v1/readings/{history.readings.first().pk}/"
    before = api.get(address).json()
    assert (before["history"], before["whole_period"]) == (history.pk, True)
    answer = api.patch(address, change, format="json")
    assert answer.status_code == 409
    assert REFUSAL in answer.content.decode()
    assert api.get(address).json() == before


def test_the_api_takes_a_whole_period_but_no_history(lab, history):
    draft = lab.create_draft()
    values = {"measurement": draft.pk, "point": draft.points.get().pk, "period": "day"}
    values |= {"levels": {"LAeq": 40}, "whole_period": True, "history": history.pk}
    made = api_of(lab.engineer).post("/api/v1/readings/", values, format="json").json()
    assert (made["whole_period"], made["history"]) == (True, None)


def test_an_emptied_row_is_no_longer_a_whole_period(lab):
    draft = lab.create_draft()
    lab.add_reading(draft, levels={"LAeq": 40}, whole_period=True)
    outcomes(lab, draft, edit("levels.LAeq", "", was="40.0"))
    assert not Reading.objects.get().whole_period


def test_a_table_cannot_replace_its_figures(lab, history):
    row = f"{history.point};2025-03-10;07:00:00;57600;35;45"
    lab.upload(history.measurement, f"Point;Date;Time;Duration;LAeq;LAmax\n{row}")
    (offer,) = plan_of(history.measurement).offers
    assert offer.replaces is None
    assert REFUSAL in offer.problem


def test_a_grid_of_events_shows_its_level_and_rates_it(lab):
    history = by_events(lab, minutes(960, level=trains(100, 200)))
    lab.change(history.measurement, setup={**history.measurement.setup, "from_events": True})
    stored = page_of(lab, history).context["entry"]["stored"]
    # 70 + 10 lg(2 / 960)
    assert stored[f"{history.point_id}-day/source/1/events"] == "LAeq 43.2"
    history = change_history(lab.engineer, history, {"rate": "periods"})
    assert troubles_of(history) == set()


def test_a_visit_moved_to_another_day_does_not_take_its_readings_along(lab):
    history = create_log(lab, minutes(60))
    measurement = history.measurement
    lab.change(measurement, started_at=measurement.started_at.replace(day=20), ended_at=None)
    assert redate_readings(lab.engineer, measurement) == 0
    assert "time_implausible.history" in troubles_of(history)


def test_a_repeat_has_no_history(lab, history):
    assert not repeat_measurement(lab.engineer, history.measurement).time_histories.exists()


def test_a_corrected_zone_keeps_its_readings_on_the_sites_clock(lab, history):
    before = evaluation_of(history).document
    save_project(lab.engineer, history.measurement.project, {"time_zone": "Asia/Omsk"})
    assert evaluation_of(history).document == before
    assert troubles_of(history) == set()


def test_a_period_that_is_taken_off_keeps_its_reading_and_says_so(lab, history):
    setup = {**history.measurement.setup, "periods": ["night"]}
    saved = save_details(lab.engineer, history.measurement, {"setup": setup})
    assert "Readings that this change hides" in saved.warnings[0]
    assert findings_of(history)["readings_set_aside.not_chosen"].period == "day"
    assert sorted(history.readings.values_list("period", flat=True)) == ["day", "night"]


def test_the_history_of_an_unticked_point_stays_in_sight(lab, history):
    other = lab.create_point(history.measurement.project)
    save_details(lab.engineer, history.measurement, {"points": [other]})
    assert f'href="{history.get_absolute_url()}"' in page_of(lab, history).content.decode()


def test_readings_that_it_dropped_or_remade_are_not_left_out(lab):
    history = create_log(lab, minutes(DAY, level=lambda minute: 50 if minute < 30 else 40))
    history = change_history(lab.engineer, history, {"start": after(30), "end": after(960)})
    assert history.readings.filter(archived=True).exists()
    assert not any(key.startswith("readings_") for key in findings_of(history))
    assert [each["fate"] for each in readings_of(evaluation_of(history).work)] == [""]
    assert removals_in(history.measurement) == []


def test_a_finding_that_is_mended_in_the_history_leads_there(lab):
    history = create_log(lab, minutes(60), rate="source")
    (line,) = findings_by_kind(evaluation_of(history))[0].lines
    assert line.places == [(history.point.title, history.get_absolute_url())]


def test_the_table_for_filling_in_comes_back_with_nothing_to_import(lab, history):
    address = reverse("measurement-entry-workbook", args=[history.measurement_id])
    lab.upload(history.measurement, browser_of(lab.engineer).get(address).getvalue(), "table.xlsx")
    assert [each.is_repeat for each in plan_of(history.measurement).offers] == [True, True]
