"""Editions that end, and whole tables that get their next."""

from datetime import date, timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from labsite.measurements.models import Limit
from labsite.references.services import endings
from labsite.references.services.confirmation import add_edition, confirm
from labsite.references.services.limit_import import read_rows
from tests.factories import browser_of
from tests.reading import page_text

SHIPPED = "СанПиН 1.2.3685-21, таблица 5.35"
TOLD = "no confirmed edition follows"


def to_do(user):
    return page_text(browser_of(user).get("/"))


def in_days(count):
    return timezone.localdate() + timedelta(days=count)


@pytest.mark.parametrize(("days", "is_told"), [(95, False), (89, True), (-5, True)])
def test_managers_are_told_from_three_months_before_the_end(lab, days, is_told):
    lab.create_draft(limits=[lab.create_limit(valid_to=in_days(days))])
    assert (TOLD in to_do(lab.manager), TOLD in to_do(lab.engineer)) == (is_told, False)


@pytest.mark.both_databases
def test_it_is_told_while_it_is_in_use_and_until_a_successor_is_confirmed(lab):
    requirement = lab.create_requirement(valid_to=in_days(30))
    assert TOLD not in to_do(lab.manager)
    lab.create_draft(method="airborne_rating", requirement=requirement)
    successor = add_edition(lab.engineer, requirement, {"valid_from": in_days(31)})
    assert f"Между квартирами: the last day in force is {in_days(30):%d.%m.%Y}" in to_do(
        lab.manager
    )
    confirm(lab.manager, successor)
    assert TOLD not in to_do(lab.manager)


def test_a_long_table_costs_no_more_queries_than_a_short_one(lab, django_assert_num_queries):
    lab.create_limit(valid_to=in_days(30))
    with CaptureQueriesContext(connection) as for_one:
        endings.endings()
    for number in range(5):
        lab.create_limit(place=f"Зал {number}", valid_to=in_days(30))
    with django_assert_num_queries(len(for_one)):
        endings.endings()


def test_a_successor_that_leaves_a_gap_is_not_enough(lab):
    limit = lab.create_limit(valid_to=in_days(30))
    lab.create_draft(limits=[lab.create_edition(limit, in_days(33))])
    assert TOLD in to_do(lab.manager)
    gap = f"{in_days(31):%d.%m.%Y}–{in_days(32):%d.%m.%Y}"
    assert f"in force on {gap}" in page_text(browser_of(lab.manager).get(limit.get_absolute_url()))


def test_a_manager_is_offered_to_date_the_shipped_limits(lab, monkeypatch):
    offer, browser = "Date the SanPiN limits", browser_of(lab.manager)
    limit = confirm(lab.manager, Limit.objects.first())
    lab.create_draft(limits=[limit])
    monkeypatch.setattr(endings, "SANPIN_LAST_DAY", in_days(100))
    assert offer not in to_do(lab.manager)
    monkeypatch.setattr(endings, "SANPIN_LAST_DAY", in_days(60))
    assert offer in to_do(lab.manager)

    form = browser.get("/limits/sanpin/").context["form"]
    browser.post("/limits/sanpin/", {each.name: each.value() for each in form})
    assert set(Limit.objects.values_list("valid_to", flat=True)) == {in_days(60)}
    assert list(Limit.objects.exclude(confirmed_at=None)) == [limit]
    assert (offer in to_do(lab.manager), TOLD in to_do(lab.manager)) == (False, True)


def new_table(lab, rows="", **more):
    old = Limit.objects.filter(source=SHIPPED).values_list("pk", flat=True)
    form = {"limits": list(old), "source": "Новый", "valid_from": "2027-03-01", "rows": rows}
    browser = browser_of(lab.manager)
    return browser.post(
        "/limits/new-edition/", form | more, query_params={"source": SHIPPED}, follow=True
    )


WARDS = "палаты  больниц;ночь;;;;;;;;;;24;39"


def test_a_whole_table_gets_its_edition_in_one_step_with_pasted_figures(lab):
    page = new_table(lab, f"{WARDS}\nКлассы;день;;;;;;;;;;40;55", setting_of_others="indoors")
    assert "pasted figures: 1; with the same figures: 7. New limits: 1" in page_text(page)
    new = Limit.objects.filter(source="Новый", valid_from=date(2027, 3, 1), confirmed_at=None)
    figures = {each.replaces and each.replaces.LAeq: each.LAeq for each in new}
    assert figures == {40: 40, 30: 30, 55: 55, 45: 45, 35: 35, 25: 24, None: 40}
    assert new.get(LAeq=24).includes_night

    assert "is left without a later edition" in page_text(new_table(lab))
    ticks = [f"{each.pk}:{each.version}" for each in new]
    browser_of(lab.manager).post("/limits/confirm/", {"limits": ticks})
    assert {each.valid_to for each in Limit.objects.filter(source=SHIPPED)} == {date(2027, 2, 28)}


@pytest.mark.parametrize(
    ("row", "problem"),
    [
        (WARDS.replace("палаты", "палата"), "Row 2: No ticked limit is for “палата"),
        (WARDS, "Row 2: It repeats row 1"),
        ("Палаты больниц;день;;;;;;;;;;350;50", "Row 2: 350 cannot be"),
    ],
)
def test_a_bad_row_is_named_and_no_edition_is_made(lab, row, problem):
    assert problem in page_text(new_table(lab, f"{WARDS}\n{row}"))
    assert Limit.objects.count() == 8


@pytest.mark.parametrize("place", ["Жилые\xa0комнаты", '"Жилые\nкомнаты"', " Жилые  комнаты "])
def test_a_pasted_place_is_one_line_with_plain_spaces(place):
    ((_number, values),) = read_rows(f"{place}\tдень" + "\t" * 10 + "40\t55")
    assert values["place"] == "Жилые комнаты"
