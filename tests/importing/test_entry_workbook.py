"""The workbook that goes out, and comes back as another program saves it."""

import io
from datetime import date, datetime, time

import pytest
import xlsxwriter
from django.utils import translation
from python_calamine import CalamineWorkbook

from calculations.noise.documents import NOISE_BANDS
from labsite.entry.services.readings import save_reading
from labsite.importing.services.file_import import plan_of
from labsite.importing.workbook import entry_workbook
from labsite.methods.registry import fieldwork_of
from tests.factories import browser_of
from tests.importing.test_importing import confirm, rows
from tests.importing.test_places import places, text_of, two_flats
from tests.methods.test_impact import field_test
from tests.reading import page_text

FORMATS = {date: "dd.mm.yyyy", time: "h:mm:ss", datetime: "dd.mm.yyyy hh:mm"}


def table_of(content):
    return CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_index(0).to_python()


def downloaded(lab, measurement, query=""):
    address = f"/measurements/{measurement.pk}/entry-workbook/{query}"
    return table_of(browser_of(lab.engineer).get(address).content)


def saved(table):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(table):
            for column, cell in enumerate(row):
                style = book.add_format({"num_format": FORMATS.get(type(cell), "General")})
                sheet.write(number, column, cell, style)
    return content.getvalue()


def fill(table, number, *cells):
    first = table[2].index("№") + 1
    table[3 + number][first : first + len(cells)] = cells


@pytest.mark.parametrize("language", ["ru", "en"])
def test_a_blank_workbook_comes_back_filled(lab, language):
    measurement = two_flats(lab, furnished=False)
    measurement.refresh_from_db()
    with translation.override(language):
        table = table_of(entry_workbook(fieldwork_of(measurement)).response("x").content)
    assert len(table) == 3 + 5 * 3 + 3 * 2
    fill(table, 4, "", "", "", "40,5")
    fill(table, 5, date(2025, 3, 11), time(0, 0), 300, "31,5", 44.2)
    fill(table, 6, date(2025, 3, 10), time(12, 5), "60", 25)
    fill(table, 7, "", "", "", "", "", "0,85")
    lab.upload(measurement, saved(table), "filled.xlsx")
    assert not plan_of(measurement).files[0].understood.warnings
    confirm(lab, measurement)
    assert places(measurement) == [
        ("кв. 1, Спальня, т. 2", "day", "source"),
        ("кв. 1, Спальня, т. 2", "night", "source"),
        ("1 Спальня", "day", "background"),
        ("1 Спальня", "day", "reverberation"),
    ]
    untimed, midnight, _background, decay = rows(measurement)
    assert (untimed.position, untimed.start, decay.octaves) == (2, None, {"500": 0.85})
    assert f"{midnight.start.astimezone(measurement.project.zone):%d %T}" == "11 00:00:00"
    assert midnight.levels == {"LAeq": 31.5, "LAmax": 44.2}

    for again in (table, downloaded(lab, measurement)):
        lab.upload(measurement, saved(again))
        assert "nothing new to import" in text_of(lab, measurement)


@pytest.mark.parametrize("bands", ["octave", "third"])
def test_spectra_come_back_in_their_own_bands(lab, bands):
    measurement = two_flats(lab, setup={"character": "steady", "bands": bands})
    with translation.override("ru"):
        table = table_of(entry_workbook(fieldwork_of(measurement)).response("x").content)
    centres = NOISE_BANDS[bands]
    fill(table, 0, "", "", "", *range(20, 20 + len(centres)))
    lab.upload(measurement, saved(table))
    confirm(lab, measurement)
    assert rows(measurement)[0].spectrum(bands) == {band: 20 + n for n, band in enumerate(centres)}


def test_midnight_in_a_cell_with_its_date(lab):
    measurement = two_flats(lab)
    starts = [datetime.fromisoformat(each) for each in ("2025-03-10 23:55", "2025-03-11 00:00")]
    table = [["Помещение", "Начало", "LAeq"], *(["Кухня", start, 30] for start in starts)]
    lab.upload(measurement, saved(table))
    assert [each.candidate.reading.start for each in plan_of(measurement).offers] == starts


def test_a_changed_figure_is_shown_before_it_replaces_the_old_one(lab):
    measurement = lab.create_measurement()
    table, (first, second, *_rest) = downloaded(lab, measurement), rows(measurement)
    table[3][table[2].index("LAeq")] = "51,7"
    save_reading(lab.engineer, second, {"levels": {"LAeq": 60}})  # since the workbook went out
    lab.upload(measurement, saved(table))
    assert f"{first.levels['LAeq']:.1f} 51.7" in " ".join(text_of(lab, measurement).split())
    count = len(rows(measurement))
    confirm(lab, measurement)
    assert rows(measurement)[0].levels == first.levels | {"LAeq": 51.7}
    assert (rows(measurement)[1].levels, len(rows(measurement))) == ({"LAeq": 60}, count)


def test_the_workbook_of_another_measurement_is_noticed(lab):
    lift = two_flats(lab)
    table, fan = downloaded(lab, lift, "?blank"), lab.create_draft(lift.project)
    fill(table, 0, "", "", "", 40)
    lab.upload(fan, saved(table))
    assert "made for another measurement" in page_text(confirm(lab, fan))
    assert not rows(fan)
    confirm(lab, fan, "on")
    assert places(fan) == [("кв. 1, Спальня, т. 1", "day", "source")]


def test_a_method_without_points_has_a_workbook_too(lab):
    measurement = field_test(lab)
    table = downloaded(lab, measurement)
    table[-1][table[2].index("500\xa0Hz")] = "1,37"
    lab.upload(measurement, saved(table))
    (change,) = plan_of(measurement).changes
    confirm(lab, measurement)
    assert measurement.readings.get(pk=change.replaces.pk).thirds["500"] == 1.37


def test_a_name_is_never_a_formula(lab):
    project = lab.create_project()
    lab.create_point(project, name="=1+1")
    assert "=1+1" in downloaded(lab, lab.create_draft(project))[3]
