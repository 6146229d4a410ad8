"""What a file leaves out is named, and its times and points stay its own. All are made up."""

from datetime import UTC, datetime, timedelta

import pytest

from labsite.importing.services.file_import import plan_of
from tests.factories import MOSCOW, api_of, browser_of
from tests.importing.test_importing import confirm, page_of, rows
from tests.meterfiles import samples
from tests.reading import page_text

BEFORE_MIDNIGHT = datetime(2025, 3, 10, 23, 59, 30, tzinfo=MOSCOW)


def log(level, count=60):
    start = BEFORE_MIDNIGHT.replace(tzinfo=None)
    return [["Время", "LAeq"], *([start + timedelta(seconds=n), level] for n in range(count))]


def test_the_page_and_the_api_name_what_is_left_out(lab):
    measurement = lab.create_draft()
    table = [["LAeq", "<i>Канал</i>", "№ п/п"], [40, 41, 1], [42, 43, 2], [41, 44, 3]]
    file = lab.upload(measurement, samples.xlsx(table, [["Заметки"]]), "a.xlsx")
    page = browser_of(lab.engineer).get(page_of(measurement))
    seen, _summary, folded = page_text(page).partition("Also left out")
    assert "Column B is left out (<i>Канал</i>)" in seen
    assert ("п/п" in seen, "п/п" in folded, "Sheet2" in seen + folded) == (False, True, True)

    listed = api_of(lab.engineer).get(f"/api/v1/meter-files/{file.pk}/").json()["left_out"]
    columns = [(each["spans"], each["is_routine"]) for each in listed if each["part"] == "column"]
    assert sorted(columns) == [([[2, 2]], False), ([[3, 3]], True)]


def test_stamps_in_utc_fall_in_the_period_of_the_sites_zone(lab):
    for zone, period in (("Europe/Moscow", "night"), ("Europe/Kaliningrad", "day")):
        measurement = lab.create_draft(lab.create_project(time_zone=zone))
        lab.upload(measurement, "Start;Duration, s;LAeq\n2025-03-10T20:30:00Z;60;40")
        confirm(lab, measurement)
        (row,) = rows(measurement)
        assert (row.start, row.period) == (datetime(2025, 3, 10, 20, 30, tzinfo=UTC), period)


def test_a_workbooks_log_through_midnight_becomes_one_night_reading(lab):
    measurement = lab.create_draft()
    lab.upload(measurement, samples.xlsx(log(40)), "night.xlsx")
    confirm(lab, measurement)
    found = [(each.period, each.start, each.duration, each.levels) for each in rows(measurement)]
    assert found == [("night", BEFORE_MIDNIGHT, 60, {"LAeq": 40})]


@pytest.mark.parametrize("names", [("", ""), ("Кухня", "Спальня")])
def test_logs_of_one_time_are_not_averaged_together(lab, names):
    measurement = lab.create_draft()
    sheets = ([[name], *log(level)] for name, level in zip(names, (40, 60), strict=True))
    lab.upload(measurement, samples.xlsx(*sheets), "points.xlsx")
    readings = [each.candidate.reading for each in plan_of(measurement).offers]
    found = [(each.label, each.duration, round(each.levels["LAeq"], 1)) for each in readings]
    assert found == [(names[0], 60, 40), (names[1], 60, 60)]


def test_the_weighting_is_not_asked_of_bands_that_are_empty(lab):
    measurement = lab.create_draft()
    assert lab.upload(measurement, "LAeq;125 Гц;250 Гц;500 Гц\n40;-;-;-").is_ready
    assert not lab.upload(measurement, "LAeq;125 Гц;250 Гц;500 Гц\n40;-;35;-").is_ready
