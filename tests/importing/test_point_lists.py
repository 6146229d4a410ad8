from io import BytesIO

import pytest
from django.core.files.base import ContentFile
from xlsxwriter import Workbook

from labsite.projects.services import capacity
from labsite.projects.services.points import save_point
from tests.factories import browser_of
from tests.importing.pasting import add_list
from tests.reading import page_text

TABLE = """№ точки\tГде именно\tТип\tВысота, м\tШирота\tДолгота\tНорматив
Т1\tУ ворот\tграница СЗЗ\t1,5\t55°45′21″ с. ш.\t37°37′02″ в. д.\tгаражи
Т2\tУ забора\t\t4 м\t55,7561\t37.6179\t
"""
PLACES = [(55.755833, 37.617222), (55.7561, 37.6179)]
SWAPPED = "Point\tLatitude\tLongitude\n1\t37.617222\t55.755833\n2\t37.6179\t55.7561"


class Page:
    def __init__(self, lab, language="en"):
        self.project, self.browser = lab.create_project(), browser_of(lab.engineer, language)
        self.address = f"/projects/{self.project.pk}/points/paste/"

    def check(self, table, button=""):
        return self.browser.post(self.address, {"table": table, "check": button})

    def add(self, table="", **answers):
        return add_list(self.browser, self.address, {"table": table, **answers})

    def stored(self, *names):
        return list(self.project.points.values_list(*(names or ("latitude", "longitude"))))


@pytest.fixture
def page(lab):
    return Page(lab)


def workbook():
    with Workbook(output := BytesIO()) as book:
        sheet = book.add_worksheet()
        for index, line in enumerate(["Координаты точек", "", *TABLE.splitlines()]):
            sheet.write_row(index, 0, line.split("\t"))
        sheet.write_row(4, 4, PLACES[1])
    return output.getvalue()


@pytest.mark.parametrize("kind", ["pasted", "xlsx", "cp1251"])
def test_a_list_gives_outdoor_points(lab, page, kind):
    limit = lab.create_limit(place="Площадки отдыха у гаражей", setting="outdoors")
    if kind == "pasted":
        page.add(TABLE)
    else:
        content = workbook() if kind == "xlsx" else TABLE.replace("\t", ";").encode(kind, "replace")
        page.add(file=ContentFile(content, "points"))
    assert page.stored() == PLACES
    assert page.stored("name", "description", "location", "height", "order", "limits") == [
        ("Т1", "У ворот", "boundary", 1.5, 1, limit.pk),
        ("Т2", "У забора", "territory", 4, 2, None),
    ]


@pytest.mark.parametrize(
    "table",
    [
        "Name,Lon,Lat\n1,37.617222,55.755833\n2,37.6179,55.7561",
        "№ п/п\tКоординаты WGS-84\n1\t55.755833, 37.617222\n2\t55,7561, 37,6179",
        "N;Долгота, широта\n1;37.617222 55.755833\n2;N55.7561 E37.6179",
        "№\tКоординаты\t\n\tв.д.\tс.ш.\n1\t2\t3\n1\t37 37 02\t55 45 21\n2\t37,6179\t55,7561",
        "Точка\tX\tY\tB\tL\n1\t9876,5\t7654,3\t55.755833\t37.617222\n2\t1\t2\t55.7561\t37.6179",
        "1\t55.755833\t37.617222\n2\t55.7561\t37.6179",
        "№;Координаты;\n1;55.755833;37.617222\n2;55.7561;37.6179",
        "1 55.755833 37.617222\n2 55.7561 37.6179",
        "1;место отдыха;55°45'21\" 37°37'02\"\n2;место у точки сброса;55.7561, 37.6179",
    ],
)
def test_other_layouts(page, table):
    page.add(table)
    assert (page.stored(), page.stored("name")) == (PLACES, [("1",), ("2",)])


@pytest.mark.parametrize("language", ["en", "ru"])
def test_columns_with_no_headings_are_told_by_their_cells(lab, language):
    page = Page(lab, language)
    page.add("Т1\t55.755833\t37.617222\tфасад\tУ фасада дома 5\t12,5")
    stored = page.stored("name", "location", "description", "height", "latitude")
    assert stored == [("Т1", "facade", "У фасада дома 5", 12.5, 55.755833)]


@pytest.mark.parametrize(
    ("cell", "stored"),
    [
        ("Boundary", ("boundary", "")),
        ("At the facade of no. 5", ("territory", "At the facade of no. 5")),
    ],
)
def test_location_heads_either_a_kind_or_a_description(page, cell, stored):
    page.add(f"Point\tLocation\n1\t{cell}")
    assert page.stored("location", "description") == [stored]


def test_bare_pairs_are_named_and_take_the_usual_answers(page):
    pairs = "55.755833, 37.617222\n55.7561, 37.6179"
    page.add(pairs, location="boundary", height="1,5")
    assert "nothing to add" in page.add(pairs).text
    assert page.stored("name", "location", "height") == [
        ("Point 1", "boundary", 1.5),
        ("Point 2", "boundary", 1.5),
    ]


def test_a_longer_list_adds_only_its_new_points(page):
    page.add("1\t55.755833\t37.617222")
    longer = "1\t55°45′21″\t37°37′02″\n2\t55.7561\t37.6179"
    assert "left as they are: 1." in page.check(longer).text
    assert page.stored() == PLACES[:1]
    page.add(longer)
    assert page.stored() == PLACES


@pytest.mark.parametrize(
    ("table", "said"),
    [
        ("1\t55°61′\t37°37′\n2\t55.7561\t37.6179", "Row 1, column “Latitude”. “55°61′” has 60 or"),
        ("1\t468215,32\t2194430,10", "Row 1, column “Longitude”. “2194430,10” is not in degrees"),
        ("№\tX, м\tY, м\n1\t468215,32\t2194430,10", "Row 2, column “X, м”. X and Y are not read"),
        ("№\tШирота, ГГ.ММСС\tДолгота\n1\t55.4521\t37.3702", "“55.4521” may be degrees, minutes"),
        ("1\t55°45′23″\t37°37′05″\n2\t55.4521\t37.3702", "Row 2, column “Latitude”. “55.4521” may"),
        ("№\tШирота\t\tДолгота\t\n1\t55\t45\t37\t37", "These are whole degrees"),
        ("№\tШирота\tДолгота, з.д.\n1\t64.42\t173.23", "South and west need a minus"),
        ("№\tLat\tLon\n1\t55.7\t", "Row 2, column “Lon”. Give both coordinates"),
        ("№\tКоординаты\n1\t55,7558", "Row 2, column “Координаты”. “55,7558” is one coordinate"),
        ("№\tHeight\nт1\t1.5\nТ1\t1.5", "Row 3, column “№”. Row 2 has the same name"),
        ("№\tHeight\n1\t1.5\n\t1.5", "Row 3, column “№”. Name the point"),
        ("№\tHeight\n1\t1500", "Row 2, column “Height”. 1500 cannot be"),
        ("№\tType\n1\tIn a room", "Row 2, column “Type”. Write one of these"),
        (f"№\tHeight\n{'я' * 101}\t1", "at most 100 characters"),
        ("Пункт первый", "Neither headings nor coordinates"),
    ],
)
def test_a_mistake_is_named_and_nothing_is_added(page, table, said):
    answer = page.add(table)
    assert said in page_text(answer)
    assert answer.context["form"]["table"].value() == table
    assert not page.stored()


def test_a_footnote_is_pointed_out_and_a_rule_is_no_point(page):
    shown = page.check("1;55.755833;37.617222\n2;55.7561;37.6179\n=====\nСоставил Иванов")
    assert "These have no coordinates: Составил Иванов." in shown.text


def test_a_first_row_with_no_position_is_not_taken_for_a_title(page):
    page.add("Участок у реки\nТ1\t0\t0\nТ2\t55.755833\t37.617222\nТ3\t55.7561\t37.6179")
    assert page.stored() == [(0, 0), *PLACES]


def test_a_name_that_is_taken(lab, page):
    page.add("1\t55.755833\t37.617222")
    assert "already has “1”, in another place" in page.add("1\t55.7561\t37.6179").text
    save_point(lab.engineer, page.project.points.get(), {"archived": True})
    assert "An archived point is named “1”" in page.add("1\t55.755833\t37.617222").text


def test_the_projects_capacity(page, monkeypatch):
    monkeypatch.setattr(capacity, "MOST_POINTS_IN_A_PROJECT", 1)
    assert "at most 1 points" in page.add(SWAPPED).text


def test_swapped_columns_are_questioned_and_may_be_kept(page):
    assert "1, 2. The latitude and longitude look swapped" in page_text(page.check(SWAPPED))
    page.add(SWAPPED)
    assert page.stored("longitude", "latitude") == PLACES


@pytest.mark.parametrize(
    "table",
    [
        SWAPPED,
        "1\t55.755833, 37.617222\n2\t37.6179, 55.7561",
        "№\tLon, lat\n1\t55.755833, 37.617222\n2\t55.7561, 37.6179",
        "№\tLat, deg min\tLon\n1\t37 37 02 N\t55 45 21 E\n2\t55.7561°\t37.6179",
    ],
)
def test_one_click_swaps_those_that_are_questioned(page, table):
    swapped = page.check(table, "swap")
    assert "look swapped" not in swapped.text
    assert not page.stored()
    page.add(swapped.context["form"]["table"].value())
    assert page.stored() == PLACES


def test_a_swap_can_be_made_unasked(page):
    shown = page.check("1\t56.9\t56.85", "swap").context["form"]
    page.add(shown["table"].value())
    assert page.stored() == [(56.85, 56.9)]


def test_a_latitude_over_90_can_only_be_swapped(page):
    answer = page.add("1\t131.8855\t43.1155")
    assert "cannot be over 90°" in answer.text
    assert 'value="swap"' in answer.text
    assert not page.stored()


def test_a_new_point_is_held_against_those_of_the_project(page):
    page.add("1\t55.755833\t37.617222\n2\t55.7561\t37.6179")
    assert "3. The coordinates lie 11.1 km from" in page_text(page.check("3\t55.8561\t37.6179"))


def test_a_new_measurement_with_no_points_leads_here(lab, page):
    new = f"/projects/{page.project.pk}/measure/noise/"
    assert page.address in page.browser.get(new).text
    lab.create_point(page.project)
    assert page.address not in page.browser.get(new).text
