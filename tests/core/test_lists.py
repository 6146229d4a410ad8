import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.factories import api_of, browser_of
from tests.reading import page_text

pytestmark = pytest.mark.both_databases

PAGES = ["", "projects/", "measurements/", "protocols/", "instruments/", "clients/", "users/"]
PAGES += ["limits/", "profiles/", "catalogue/"]
ROUTES = [f"api/v1/{name}" for name in (*PAGES[1:], "points/", "calibrations/", "readings/")]


def test_search_ignores_cyrillic_case_and_yo(lab):
    lab.create_project(name="Объект", client=lab.create_client("ООО «Берёзка»"))
    lab.create_client("ООО «Осина»")
    browser = browser_of(lab.engineer)
    for path in ("/clients/", "/projects/"):
        text = page_text(browser.get(path, {"q": "березка ооо"}))
        assert "Берёзка" in text
        assert "Осина" not in text
    assert "Nothing matches" in page_text(browser.get("/clients/", {"q": "%"}))


def test_pages_hold_every_record_once_and_keep_the_search(lab):
    names = {lab.create_client(f"Клиент {number:02}").name for number in range(30)}
    browser = browser_of(lab.engineer)
    first, second = (browser.get("/clients/", {"q": "клиент", "page": n}) for n in (1, 2))
    rows = first.context["page"].rows + second.context["page"].rows
    assert sorted(client.name for client in rows) == sorted(names)
    assert "q=%D0%BA" in first.content.decode().split('rel="next"')[1]
    assert b'rel="next"' not in second.content
    assert browser.get("/clients/", {"page": "x"}).context["page"].number == 1


def test_filters_and_the_archive(lab):
    meter, calibrator = lab.meter, lab.calibrator
    browser = browser_of(lab.engineer)
    browser.post(f"/instruments/{calibrator.pk}/archive/", {"archived": "1"})

    def listed(**query):
        return browser.get("/instruments/", query).context["page"].rows

    assert listed() == listed(kind="meter") == [meter]
    assert listed(kind="calibrator") == []
    assert listed(archived="on") == [calibrator]


def test_lists_run_a_constant_number_of_queries(lab):
    everyone = lab.create_user("boss", is_manager=True, is_administrator=True, post="Директор")
    browser, api = browser_of(everyone), api_of(everyone)

    def grow(round_number):
        client = lab.create_client()
        lab.create_user(f"user{round_number}", client=client)
        lab.create_instrument("meter")
        lab.create_profile()
        lab.create_draft(lab.create_project(client=client))
        lab.submit()
        lab.approve()

    def count(path):
        with CaptureQueriesContext(connection) as queries:
            assert (api if path in ROUTES else browser).get(f"/{path}").status_code == 200
        return len(queries)

    grow(0)
    few = {path: count(path) for path in PAGES + ROUTES}
    for round_number in (1, 2, 3):
        grow(round_number)
    assert {path: count(path) for path in few} == few
