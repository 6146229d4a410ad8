from datetime import timedelta
from io import BytesIO

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone, translation
from python_calamine import CalamineWorkbook

from labsite.entry.services.visits import add_visit
from labsite.measurements.visits import save_visit
from protocols.dashboards.instrument_log import LogOfUse
from protocols.services.corrections import amend, withdraw
from protocols.services.sign_off import return_protocol
from tests.factories import NOON, browser_of
from tests.reading import page_text

pytestmark = pytest.mark.both_databases

UNCALIBRATED = {"calibration_before": None, "calibration_after": None}
DAY = timedelta(days=1)


def uses_of(lab, instrument=None):
    return LogOfUse(lab.engineer, instrument or lab.meter).page(None).rows


def days_of(lab):
    return [use.started_at.day for use in uses_of(lab)]


def states_of(lab, instrument=None):
    return [[each.status for each in use.protocols] for use in uses_of(lab, instrument)]


def rows_of(lab, instrument):
    download = browser_of(lab.engineer).get(f"/instruments/{instrument.pk}/log/xlsx/")
    return (
        CalamineWorkbook.from_filelike(BytesIO(download.getvalue()))
        .get_sheet_by_index(0)
        .to_python()
    )


def test_a_row_gives_the_time_at_the_site_who_the_calibration_and_the_protocol(lab):
    project = lab.create_project(name="Порт", time_zone="Asia/Kamchatka")  # Moscow's time + 9 h
    lab.create_draft(project, started_at=NOON + timedelta(hours=4), calibration_after=None)
    protocol = lab.issue()
    text = page_text(browser_of(lab.engineer).get(lab.meter.get_absolute_url()))
    assert (
        f"11.03.2025 01:00 Порт Улица, 1 {lab.engineer} 94.0 / — No protocol "
        f"10.03.2025 12:00 Объект Улица, 1 {lab.engineer} 94.0 / 94.2 {protocol} Issued"
    ) in text
    assert "The whole log" not in text


def test_only_a_visit_that_took_place_is_a_use(lab):
    lab.create_draft(started_at=timezone.now() + DAY)
    lab.create_draft(method="impact_prediction", started_at=NOON - DAY)
    planned = lab.create_draft(**UNCALIBRATED)
    assert days_of(lab) == []

    lab.add_reading(planned, start=NOON, levels={"LAeq": 35})
    second = add_visit(
        lab.engineer, planned, {"started_at": NOON + DAY, "instruments": [lab.meter]}
    )
    assert days_of(lab) == [10]
    save_visit(lab.engineer, second, {"calibration_before": 94})
    assert days_of(lab) == [11, 10]


def test_another_laboratorys_data_are_no_use(lab):
    test = lab.create_draft(method="impact_rating")
    assert days_of(lab) == [10]
    lab.change(test, setup={"measured_here": False, "data_source": "Протокол № 5"})
    assert days_of(lab) == []


def test_an_archived_measurement_stays_until_its_visit_is_archived(lab):
    draft = lab.change(lab.create_draft(), archived=True)
    with translation.override("en"):
        assert [use.why_no_protocol for use in uses_of(lab)] == ["The measurement is archived"]
    save_visit(lab.engineer, draft.visits.get(), {"archived": True})
    assert uses_of(lab) == []


def test_a_visit_lists_each_of_its_protocols_but_no_returned_one(lab):
    first = lab.create_measurement()
    return_protocol(lab.manager, lab.submit(first), "Причина")
    assert states_of(lab) == [[]]

    second = lab.create_measurement(first.project, started_at=NOON + timedelta(hours=1))
    own = second.visits.get()
    second = lab.change(second, visits=list(first.visits.all()))
    save_visit(lab.engineer, own, {"archived": True})
    amend(lab.engineer, lab.issue(first), "Причина")
    withdraw(lab.manager, lab.issue(first), "Причина")
    lab.submit(second)
    assert states_of(lab) == [["submitted", "withdrawn", "superseded"]]


def test_a_replaced_protocol_does_not_gain_the_amendments_instrument_or_visit(lab):
    measurement, right_meter = lab.create_measurement(), lab.create_instrument("meter")
    amend(lab.engineer, lab.issue(measurement), "Не тот шумомер")
    lab.change(measurement, instruments=[right_meter, lab.calibrator])
    later = {"started_at": NOON + DAY, "instruments": [lab.calibrator], "calibration_before": 94}
    add_visit(lab.engineer, measurement, later)
    assert states_of(lab, right_meter) == [[]]
    assert states_of(lab, lab.calibrator) == [[], ["issued"]]


def test_the_log_is_paged_and_its_queries_do_not_grow(lab):
    def opened(query=""):
        with CaptureQueriesContext(connection) as queries:
            page = browser.get(f"/instruments/{lab.meter.pk}/log/{query}")
        return page_text(page), len(queries)

    browser, project = browser_of(lab.engineer), lab.submit().measurement.project
    opened()
    _text, for_one = opened()
    for days in range(1, 26):
        lab.create_draft(project, started_at=NOON + days * DAY)
    text, for_many = opened()
    assert for_many == for_one
    assert (text.count(" 12:00 "), "04.04.2025" in text, "10.03.2025" in text) == (25, True, False)
    assert "10.03.2025" in opened("?page=2")[0]
    assert "The whole log" in page_text(browser.get(lab.meter.get_absolute_url()))


def test_the_workbook_has_real_dates_and_numbers_and_no_formulas(lab):
    meter = lab.create_instrument("meter", serial="0042", inventory_number="=2+2")
    project = lab.create_project(name="=1+1")
    protocol = lab.issue(lab.create_measurement(project, instruments=[meter, lab.calibrator]))
    _title, kind, serial, inventory, _gap, _headings, use = rows_of(lab, meter)
    assert [kind[:2], serial[:2], inventory[:2]] == [
        ["Sound level meter", "Завод Прибор"],
        ["Serial number", "0042"],
        ["Inventory number", "=2+2"],
    ]
    assert use == [
        *(NOON.replace(tzinfo=None), "=1+1", "Улица, 1", str(lab.engineer)),
        *(94, 94.2, f"№ {protocol.number} (Issued)"),
    ]


def test_a_stopwatch_has_no_field_calibration(lab):
    stopwatch = lab.create_instrument("stopwatch")
    lab.create_draft(instruments=[lab.meter, stopwatch])
    text = page_text(browser_of(lab.engineer).get(stopwatch.get_absolute_url()))
    assert f"{lab.engineer} No protocol" in text
    assert rows_of(lab, stopwatch)[-1][4:] == ["No protocol"]
