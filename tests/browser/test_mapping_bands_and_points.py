"""Units, totals and numbered points, as they are met on the mapping page."""

import pytest
from playwright.sync_api import expect

POINTS = ("А окно", "Б дверь", "В стол")


@pytest.fixture(scope="module")
def api(copy_of_demo, site):
    return copy_of_demo.api(site, "engineer")


@pytest.fixture(scope="module")
def details(api):
    """Those of a draft with three points, whose names have no numbers."""
    first = api("measurements/?state=draft&method=noise")["results"][0]
    other = api(f"measurements/{first['id']}/")
    project = other["project"]
    points = [api("points/", {"project": project, "name": n, "room": "Зал"})["id"] for n in POINTS]
    draft = {"project": project, "method": "noise", "started_at": other["started_at"]}
    return draft | {"points": points, "setup": {"character": "steady"}}


@pytest.fixture
def draft(api, details):
    return api("measurements/", details)["id"]


def start_mapping(engineer, draft, name, table):
    engineer.page.goto(f"/measurements/{draft}/import/")
    engineer.drops({name: table.encode()})
    card = engineer.page.locator("section", has_text=name)
    card.locator("a[href*='/columns/']").first.click()
    return card


def test_columns_of_numbered_points_are_assigned_each_to_its_own(person, draft):
    engineer = person("engineer")
    page = engineer.page
    table = "Гц;Тчк 1;Тчк 2;Тчк 3\n125;41;42;43\n250;38;39;40\n500;35;36;37\n1000;30;31;32"
    card = start_mapping(engineer, draft, "точки.csv", table)
    for column in (1, 2, 3):
        page.select_option(f"[name=column_{column}]", "down.level")
    engineer.press("Прочитать таблицу")
    card.locator("[name=weighting][value=Z]").click()
    engineer.follow("Распределить по порядку")
    expect(card.locator(".offers option:checked")).to_contain_text(list(POINTS))


def test_the_bands_stop_before_a_total_and_minutes_are_minutes(person, api, draft):
    engineer = person("engineer")
    page = engineer.page
    table = "Прод.мин.;Ур2000х;Ур4000х;Ур8000х;Рез-т\n5;40,1;35,2;30,3;44,4"
    card = start_mapping(engineer, draft, "итог.csv", table)
    expect(page.locator("[name=column_0]")).to_have_value("duration.min")
    page.select_option("[name=column_1]", "octaves.2000")
    engineer.press("Заполнить следующие полосы")
    expect(page.locator("[name=column_3]")).to_have_value("octaves.8000")
    expect(page.locator("[name=column_4]")).to_have_value("")
    page.select_option("[name=column_4]", "LAeq")
    engineer.press("Прочитать таблицу")
    card.locator("[name=weighting][value=Z]").click()
    card.locator(".offers select").select_option(index=1)
    engineer.press("Импортировать замеры")
    engineer.sees("Импортировано замеров: 1")
    (reading,) = api(f"readings/?measurement={draft}")["results"]
    assert (reading["duration"], list(reading["octaves"])) == (300, ["2000", "4000", "8000"])
