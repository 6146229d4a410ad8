"""Every import and paste shows all that it will store, and afterwards says what it did."""

import re
from datetime import timedelta

import pytest

from labsite.audit.models import Change
from labsite.importing.proposal.guessing import SKIP
from labsite.instruments.models import Instrument
from tests.factories import NOON, browser_of
from tests.importing.pasting import add_list
from tests.importing.test_entry_workbook import downloaded, fill, saved
from tests.importing.test_importing import confirm, page_of
from tests.importing.test_mistakes import table
from tests.importing.test_places import two_flats
from tests.importing.test_undo_is_whole import complete_day, empty_night
from tests.importing.test_undoing import LATER, upload, words
from tests.instruments.test_registering import HEADINGS, ROW
from tests.meterfiles import samples

ROOMS = "Storey;Flat;Room;Size\n2;5;Bedroom;4×3×2.7\n;;Kitchen;3×3×2.7\n;;Office;6×4×2.7\n"


def lines_of(response):
    """Return each row of the page's tables, with `|` between its cells."""
    rows = re.findall(r"<tr>(.*?)</tr>", response.text, re.DOTALL)
    texts = (re.sub("<[^>]*>", "", re.sub(r"</t[dh]>\s*<t", "|<t", row)) for row in rows)
    return [" ".join(text.split()) for text in texts]


def preview(lab, measurement):
    return browser_of(lab.engineer).get(page_of(measurement))


def test_a_workbooks_new_row_shows_its_start_and_length(lab):
    measurement = two_flats(lab)
    book = downloaded(lab, measurement)
    fill(book, 0, NOON.date(), NOON.time(), 300, 31.5, 44.2)
    lab.upload(measurement, saved(book))
    (line,) = (each for each in lines_of(preview(lab, measurement)) if "31.5" in each)
    assert line.startswith("кв. 1, Спальня, т. 1")
    assert line.endswith("|10.03.2025 12:00:00|300|LAeq 31.5 · LAmax 44.2")


def test_a_workbook_shows_each_value_that_it_replaces(lab):
    measurement = complete_day(lab)
    book = downloaded(lab, measurement)
    fill(book, 0, NOON.date(), (NOON + timedelta(minutes=20)).time(), 60, 39.9, "")
    lab.upload(measurement, saved(book))
    assert [line.split("|")[-2:] for line in lines_of(preview(lab, measurement))[1:]] == [
        ["10.03.2025 12:00:00", "10.03.2025 12:20:00"],
        ["300", "60"],
        ["35.0", "39.9"],
        ["45.0", "—"],
    ]


@pytest.mark.parametrize("flat", ["1", "13"], ids=["placed", "with no place"])
def test_a_long_table_lists_every_row(lab, flat):
    measurement = two_flats(lab)
    lab.upload(measurement, table(flat))
    page = preview(lab, measurement)
    listed = [line.split("|")[-3:] for line in lines_of(page) if "LAmax 50" in line]
    assert listed == [
        [f"10.03.2025 12:{n:02}:00", "60", f"LAeq {30 + n}.0 · LAmax 50.0"] for n in range(15)
    ]
    assert ("Starts: 10.03.2025, 12:00–12:14. Durations: 60 s." in words(page)) == (flat == "1")


def test_bands_that_the_grid_does_not_show_are_listed(lab):
    measurement = lab.create_draft()
    lab.upload(measurement, samples.larson_davis_831(50), "831.xlsx")
    assert re.search("but not shown in the grid.*1250 Hz: 50.0", words(preview(lab, measurement)))


def test_what_else_an_import_did_is_said(lab):
    measurement = empty_night(lab)
    upload(lab, measurement, LATER, 50)
    lab.upload(measurement, "LAeq\n40", "spare.csv")
    first = f"{measurement.points.first().pk}-day/source"
    answer = confirm(lab, measurement, first, SKIP)
    assert (
        "Readings imported: 1. The period “day” was added to the measurement. Period taken off: "
        "“night”. The measurement's visits are now: 12.03.2025 12:00. Nothing was taken from these "
        "files, and they were removed: spare.csv."
    ) in words(answer.client.get(answer.url))

    upload(lab, measurement, LATER, 51)
    answer = confirm(lab, measurement)
    assert "Of these, replacing what was entered: 1." in words(answer.client.get(answer.url))


def test_an_import_that_is_sent_twice_is_made_once(lab):
    measurement, browser = complete_day(lab), browser_of(lab.engineer)
    upload(lab, measurement, LATER, 50)
    sent = {field.name: field.initial for field in preview(lab, measurement).context["form"]}
    answers = [browser.post(page_of(measurement), {"confirm": "", **sent}) for _click in range(2)]
    assert [each.status_code for each in answers] == [302, 302]
    assert (measurement.readings.count(), measurement.visits.count()) == (4, 2)


@pytest.fixture
def rooms_page(lab):
    project = lab.create_project()
    return project, browser_of(lab.engineer), f"/projects/{project.pk}/rooms/paste/"


def test_rooms_are_shown_first_with_what_they_take_from_above(rooms_page):
    project, browser, address = rooms_page
    position = {"height": "1.5", "wall_distance": "1", "window_distance": "1.5", "confirmed": "on"}
    page = browser.post(address, {"table": ROOMS, **position})
    assert lines_of(page)[1:4] == [
        "2|2|5|Bedroom|4×3×2.7|yes|yes|1|1.5 / 1 / 1.5",
        "3|↑ 2|↑ 5|Kitchen|3×3×2.7|yes|yes|1|1.5 / 1 / 1.5",
        "4|↑ 2|↑ 5|Office|6×4×2.7|yes|yes|3|1.5 / 1 / 1.5",
    ]
    assert "do not look like rooms of the flat above: “Office” (row 4)." in words(page)
    assert not project.rooms.exists()


@pytest.mark.parametrize(("answer", "units"), [("", []), ("apart", [""]), ("within", ["5"])])
def test_an_office_under_a_flat_is_asked_about(rooms_page, answer, units):
    project, browser, address = rooms_page
    add_list(browser, address, {"table": ROOMS, "doubtful": answer})
    assert [room.unit for room in project.rooms.filter(name="Office")] == units


def test_the_rooms_of_a_numbered_office_raise_no_question(rooms_page):
    project, browser, address = rooms_page
    add_list(browser, address, {"table": "Flat;Room\nOffice 1;Hall\n;Small office\n"})
    assert [room.unit for room in project.rooms.all()] == ["Office 1", "Office 1"]


def test_a_list_that_was_edited_after_its_preview_is_shown_again(rooms_page):
    project, browser, address = rooms_page
    sound = ROOMS.replace("Office", "Hall")
    seen = browser.post(address, {"table": sound}).context["form"].preview.digest
    page = browser.post(address, {"table": sound.replace("6×4", "7×4"), "previewed": seen})
    assert "The list has changed. Nothing is added yet." in words(page)
    assert not project.rooms.exists()


def test_instruments_are_shown_first(lab):
    browser, entries = browser_of(lab.engineer), Change.objects.count()
    sent = {"table": f"{HEADINGS}\n{ROW}", "sending": "one form"}
    page = browser.post("/instruments/paste/", sent)
    assert lines_of(page)[1] == "2|Sound level meter|Acme|M1|007|1|C-1|Lab|01.02.2025|31.01.2026"
    assert (Instrument.objects.count(), Change.objects.count()) == (0, entries)
    sent["previewed"] = page.context["form"].preview.digest
    answers = [browser.post("/instruments/paste/", sent) for _click in range(2)]
    assert [each.status_code for each in answers] == [302, 302]
    assert Instrument.objects.count() == 1
