import re
from datetime import UTC, date, datetime, timedelta
from functools import partial
from html import unescape
from urllib.parse import parse_qs

import pytest
from django.db import connection
from django.db.models import CharField
from django.db.models.functions import Cast
from django.test.utils import CaptureQueriesContext

from labsite.measurements.visits import save_visit
from labsite.projects.models import Visit
from protocols.models import Protocol
from protocols.services.submission import submit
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


def rows_of(user, path, **query):
    return browser_of(user).get(path, query).context["page"].rows


def found(user, route, **query):
    """The ids on the page, which the API must give too."""
    on_page = {each.pk for each in rows_of(user, f"/{route}/", **query)}
    answer = api_of(user).get(f"/api/v1/{route}/", query).json()
    assert {each["id"] for each in answer["results"]} == on_page
    return on_page


def test_sorting_is_kept_with_the_filters_and_the_pages(lab):
    for number in range(30):
        lab.create_client(f"Клиент {number:02}")
    browser = browser_of(lab.engineer)
    first = browser.get("/clients/", {"q": "клиент", "sort": "-name"}).content.decode()
    assert first.index("Клиент 29") < first.index("Клиент 05")
    assert "sort=-name&amp;page=2" in first.split('rel="next"')[1]
    assert '<input type="hidden" name="sort" value="-name">' in first
    second = browser.get("/clients/", {"q": "клиент", "sort": "-name", "page": 2})
    assert [each.name[-2:] for each in second.context["page"].rows] == [
        "04",
        "03",
        "02",
        "01",
        "00",
    ]
    (reverse,) = re.findall('aria-sort="descending"><a href="(.*?)"', second.content.decode())
    assert parse_qs(unescape(reverse)[1:]) == {"q": ["клиент"], "sort": ["name"]}
    assert rows_of(lab.engineer, "/clients/", sort="--password")[0].name == "Клиент 00"


def test_every_column_head_that_sorts_does_so_both_ways(lab):
    lab.submit()
    boss = lab.create_user("boss", is_manager=True, is_administrator=True, post="Директор")
    browser = browser_of(boss)
    for path in ("/projects/", "/measurements/", "/protocols/", "/instruments/", "/users/"):
        page = browser.get(path)
        keys = re.findall(r'<a href="\?sort=-?(\w+)"', page.content.decode())
        assert set(keys) == set(page.context["sorting"].offered)
        for key in keys:
            rows = browser.get(path, {"sort": f"-{key}"}).context["page"].rows
            assert set(rows) == set(page.context["page"].rows)


def test_protocols_by_date_verdict_client_and_engineer(lab):
    other = lab.create_client("ООО «Берёзка»", tax_number="7707083893")
    theirs = lab.create_measurement(lab.create_project(client=other))
    march, april = lab.approve(), lab.approve(lab.submit(theirs))
    waiting = submit(lab.manager, lab.create_measurement(), "ru")
    Protocol.objects.filter(pk=march.pk).update(issue_date=date(2025, 3, 31), verdict="exceeds")
    Protocol.objects.filter(pk=april.pk).update(issue_date=date(2025, 4, 1), verdict="falls_short")

    protocols = partial(found, lab.engineer, "protocols")
    assert protocols(date_to="2025-03-31") == protocols(verdict="exceeds") == {march.pk}
    assert protocols(date_from="2025-04-01", date_to="2025-04-01") == {april.pk}
    assert protocols(date_from="2025-04-02") == set()
    assert protocols(verdict="falls_short") == {april.pk}
    assert protocols(client_name="березка ооо") == protocols(client_name="770708") == {april.pk}
    assert protocols(engineer=lab.manager.pk) == {waiting.pk}
    assert rows_of(lab.engineer, "/protocols/", sort="number") == [march, april, waiting]
    assert rows_of(lab.engineer, "/protocols/", sort="-number") == [april, march, waiting]
    assert "Берёзка" in page_text(
        browser_of(lab.engineer).get("/protocols/", {"client": other.pk, "verdict": "exceeds"})
    )


def test_measurements_and_projects_by_the_date_at_the_site_and_by_engineer(lab):
    moment = datetime(2025, 3, 10, 15, tzinfo=UTC)  # 18:00 in Moscow, 01:00 next day in Vladivostok
    west = lab.create_draft(lab.create_project(requested_on=date(2025, 3, 1)), started_at=moment)
    far = lab.create_project(time_zone="Asia/Vladivostok", client=lab.create_client("Порт"))
    east = lab.create_draft(far, started_at=moment, staff=[lab.manager])

    measurements, projects = (partial(found, lab.engineer, r) for r in ("measurements", "projects"))
    assert measurements(date_to="2025-03-10") == {west.pk}
    assert measurements(date_from="2025-03-11") == {east.pk}
    assert measurements(date_from="2025-03-10", date_to="2025-03-11") == {west.pk, east.pk}
    assert measurements(engineer=lab.manager.pk) == measurements(client_name="порт") == {east.pk}
    assert projects(engineer=lab.manager.pk) == projects(client=far.client_id) == {far.pk}
    assert projects(date_to="2025-03-01") == {west.project_id}


@pytest.mark.parametrize("last", ["2025-02-28", "9999-12-31", "31 марта"])
def test_a_wrong_range_is_refused_by_its_field(lab, last):
    query = {"date_from": "2025-03-01", "date_to": last}
    refusal = api_of(lab.engineer).get("/api/v1/measurements/", query)
    assert (refusal.status_code, list(refusal.json())) == (400, ["date_to"])
    page = browser_of(lab.engineer).get("/measurements/", query)
    assert "id_date_to_error" in page.content.decode()


def test_filters_tell_a_client_nothing_of_the_staff_or_of_other_clients(lab):
    other = lab.create_client("ООО «Берёзка»")
    own = lab.approve()
    lab.approve(lab.submit(lab.create_measurement(lab.create_project(client=other))))
    Protocol.objects.update(status="issued", sha256="0" * 64, token=Cast("pk", CharField()))
    for query in ({"engineer": lab.engineer.pk}, {"engineer": 999}, {"client_name": "березка"}):
        assert found(lab.client_user, "protocols", **query) == {own.pk}
    text = page_text(browser_of(lab.client_user).get("/protocols/", {"client": other.pk}))
    assert not [name for name in (other.name, lab.engineer.full_name) if name in text]
    answer = api_of(lab.client_user).get("/api/v1/protocols/", {"client": other.pk})
    assert answer.json()["results"] == []


def test_a_row_of_an_api_list_is_the_record_at_its_own_address(lab):
    project = lab.create_project()
    points = [lab.create_point(project, order=order) for order in (2, 1)]
    measurement = lab.create_measurement(project, limits=[lab.create_limit()], temperature=20)
    earlier = {
        "started_at": measurement.started_at - timedelta(1),
        "temperature": -5,
        "staff": [lab.manager, lab.engineer],
        "instruments": [lab.calibrator],
    }
    visit = save_visit(lab.engineer, Visit(project=project), earlier)
    measurement.visits.add(visit)
    lab.create_draft(project).visits.clear()
    file = lab.upload(measurement, b"LAeq\n35\n")
    measurement.readings.first().files.add(file)
    api = api_of(lab.engineer)
    listed = {}
    for route in ("measurements", "readings", "visits"):
        listed[route] = api.get(f"/api/v1/{route}/").json()["results"]
        for row in listed[route]:
            alone = api.get(f"/api/v1/{route}/{row['id']}/").json()
            assert list(row.items()) == list(alone.items())
    row = listed["measurements"][-1]
    assert (row["temperature"], row["points"]) == (-5, [points[1].pk, points[0].pk])
    assert listed["readings"][-1]["files"][0]["name"] == "table.csv"
