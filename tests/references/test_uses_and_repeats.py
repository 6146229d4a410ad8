"""A room's use in everyday words, the columns of the ticks, and a table that is pasted again."""

import re

import pytest
from django.core.exceptions import ValidationError

from labsite.importing.lists.rooms.uses import Uses
from labsite.measurements.models import Limit
from labsite.references.services.confirmation import save_reference
from tests.entry.details import new_in
from tests.factories import browser_of
from tests.reading import page_text

FLATS, WARDS, OFFICES = "Жилые комнаты квартир", "Палаты больниц", "Офисы"
HOSTELS = "Жилые комнаты общежитий"
ROWS = "Классы;день;79;63;;;;;;;;40;55\nКлассы;ночь;;;;;;;;;;30;45"


def test_everyday_names_are_taken_as_a_use(lab):
    lab.create_limit(place=OFFICES)
    lab.create_limit(place=HOSTELS)
    uses = Uses()
    for place, names in {
        FLATS: (
            *("спальня", "Жилое помещение", "гостиная", "детская комната", "квартира"),
            *("living room", "Bedroom", "flat", "Living rooms of flats"),
        ),
        OFFICES: ("офисное помещение", "офис", "office", "office space"),
        WARDS: ("палата", "больничная палата", "ward", "hospital room"),
        HOSTELS: ("комната общежития", "спальня в общежитии", "hostel bedroom"),
    }.items():
        for name in names:
            assert {each.place for each in uses.limits_for(name)} == {place}, name
    for name in ("нежилое помещение", "кухня квартиры", "кабинет врача", "номер гостиницы", "—"):
        with pytest.raises(ValidationError, match="No limit is for"):
            uses.limits_for(name)


def test_a_bedroom_is_not_taken_for_a_kindergartens(lab):
    lab.create_limit(place="Спальные помещения детских садов")
    with pytest.raises(ValidationError, match=r"several limits: Спальные .*; Living rooms"):
        Uses().limits_for("спальня")


@pytest.mark.parametrize("period", ["day", "night"])
def test_a_lone_limit_stands_in_the_column_of_its_period(lab, period):
    limit = lab.create_limit(place=OFFICES, period=period)
    page = browser_of(lab.engineer).get(new_in(lab.create_project())).content.decode()
    columns = re.findall(r'data-period="(\w+)">(.*?)</div>', page.partition(OFFICES)[2], re.S)[:2]
    ticks = [(name, f'value="{limit.pk}"' in cell) for name, cell in columns]
    assert ticks == [("day", period == "day"), ("night", period == "night")]


def paste(lab, rows, source="Нормы школ"):
    answers = {"source": source, "setting": "indoors", "night_included": "on", "rows": rows}
    return page_text(browser_of(lab.engineer).post("/limits/import/", answers, follow=True))


def count():
    return Limit.objects.filter(search_text__contains="нормы школ", archived=False).count()


def test_a_table_that_is_pasted_again_adds_only_its_new_rows(lab):
    assert "Limits added: 2." in paste(lab, ROWS)
    again = paste(lab, ROWS.upper(), " нормы  школ")
    assert ("were not added again: 2." in again, "Limits added" in again) == (True, False)
    longer = paste(lab, ROWS + "\nЗалы;день;;;;;;;;;;45;60" * 2)
    assert "Limits added: 1." in longer
    assert "were not added again: 3." in longer
    assert count() == 3


def test_a_row_with_other_figures_is_refused_until_the_old_one_is_archived(lab):
    paste(lab, ROWS)
    corrected = "Залы;день;;;;;;;;;;45;60\n" + ROWS.replace("30;45", "35;50")
    assert "Row 3: This document's limit “Классы (night)” is already" in paste(lab, corrected)
    assert count() == 2
    old = Limit.objects.get(place="Классы", period="night")
    save_reference(lab.engineer, old, {"archived": True})
    assert "Limits added: 2." in paste(lab, corrected)
    assert "Limits added: 2." in paste(lab, ROWS, "Другой документ")
