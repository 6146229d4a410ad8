"""Logs that tell only their elapsed time."""

from labsite.importing.services.file_import import plan_of
from tests.importing.test_importing import confirm, rows
from tests.meterfiles import samples


def test_a_long_one_is_imported_as_one_reading_with_no_start(lab):
    measurement = lab.create_draft()
    lines = (f"{second};{50 + second % 2 * 10}" for second in range(600))
    lab.upload(measurement, "\n".join(["Time (s);LAeq", *lines]))
    confirm(lab, measurement, f"{measurement.points.get().pk}-day/source")
    (row,) = rows(measurement)
    # 10 lg((10⁵ + 10⁶) / 2) = 57.4
    assert (row.start, row.duration, row.levels) == (None, 600, {"LAeq": 57.4})


def test_those_on_two_sheets_stay_apart(lab):
    measurement = lab.create_draft()
    sheets = ([["t (s)", "LAeq"], *([n, level] for n in range(4))] for level in (40, 60))
    lab.upload(measurement, samples.xlsx(*sheets), "logs.xlsx")
    offered = [(e.values["duration"], e.values["levels"]) for e in plan_of(measurement).offers]
    assert offered == [(4, {"LAeq": 40}), (4, {"LAeq": 60})]


def test_a_clock_that_begins_again_begins_another_reading(lab):
    measurement = lab.create_draft()
    lines = (f"{n};{level}" for level in (40, 60) for n in range(4))
    lab.upload(measurement, "\n".join(["Time (s);LAeq", *lines]))
    offered = [(e.candidate.reading.label, e.values["levels"]) for e in plan_of(measurement).offers]
    assert offered == [("2-5", {"LAeq": 40}), ("6-9", {"LAeq": 60})]


def test_a_note_on_a_row_takes_nothing_out_of_its_log(lab):
    measurement = lab.create_draft()
    rows = ([n, "car" if n == 2 else "", 40] for n in range(5))
    sheet = [["t (s)", "Name", "LAeq"], *rows]
    lab.upload(measurement, samples.xlsx(sheet, sheet), "logs.xlsx")
    assert [each.values["duration"] for each in plan_of(measurement).offers] == [5, 5]
