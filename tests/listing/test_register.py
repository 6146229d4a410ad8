"""Protocols of both kinds in one list."""

from datetime import date, timedelta
from io import BytesIO

import pytest
from django.utils import timezone
from python_calamine import load_workbook

from protocols.external.services import withdraw
from protocols.listing.register import Register
from protocols.models import ExternalProtocol, Protocol
from tests.accounts.test_series import create_series
from tests.external.entering import enter_external
from tests.factories import api_of, browser_of
from tests.reading import page_text

pytestmark = pytest.mark.both_databases

SORTS = ["", *(way + key for key in ("number", "date", "address", "client") for way in ("", "-"))]


def listed(user, **asked):
    return browser_of(user).get("/protocols/", asked).context["page"].rows


def table_of(user, **asked):
    content = browser_of(user).get("/protocols/xlsx/", asked).content
    return load_workbook(BytesIO(content)).get_sheet_by_index(0).to_python()


def moved_in(lab, number="7/2019", day=date(2019, 5, 6), **values):
    return enter_external(lab, number=number, issue_date=day, **values)


def test_a_laboratory_with_none_has_no_more_filters_or_columns(lab):
    lab.issue()
    page = browser_of(lab.engineer).get("/protocols/")
    assert "origin" not in page.context["filters"].filters
    assert not any(words in page_text(page) for words in ("elsewhere", "Waiting for its PDF"))
    assert table_of(lab.engineer)[0] == [
        *("№", "Date of issue", "Status", "Method", "Client", "Address", "Conclusion"),
        *("Approved by", "SHA-256"),
    ]


def test_only_a_manager_is_offered_to_add_even_to_an_empty_list(lab):
    for user in (lab.manager, lab.engineer, lab.client_user):
        page = browser_of(user).get("/protocols/").text
        offered = [path in page for path in ("/protocols/external/new/", "/protocols/move-in/")]
        assert offered == [user == lab.manager] * 2


def test_the_latest_work_comes_first_whenever_old_protocols_were_entered(lab):
    last_week = lab.approve()
    Protocol.objects.update(submitted_at=timezone.now() - timedelta(days=7))
    morning, noon, evening = lab.submit(), enter_external(lab, pdf=None), lab.submit()
    of_2019, of_2018 = moved_in(lab), moved_in(lab, "9/2018", date(2018, 1, 9))
    assert listed(lab.engineer) == [evening, noon, morning, last_week, of_2019, of_2018]


def test_by_number_they_keep_the_order_of_their_series_whatever_their_dates(lab):
    first, second, third = lab.approve(), enter_external(lab), lab.approve()
    ExternalProtocol.objects.update(issue_date=first.issue_date - timedelta(days=1))
    waiting, tenth = lab.submit(), moved_in(lab, "10/2019", date(2019, 1, 1))
    ninth, of_no_series = moved_in(lab, "9/2019"), moved_in(lab, "В-5", date(2020, 1, 1))
    in_order = [ninth, tenth, of_no_series, first, second, third]
    assert listed(lab.engineer, sort="number") == [*in_order, waiting]
    assert listed(lab.engineer, sort="-number") == [*reversed(in_order), waiting]
    assert listed(lab.engineer, sort="date") == [
        tenth,
        ninth,
        of_no_series,
        second,
        first,
        third,
        waiting,
    ]


def test_no_row_is_on_two_pages_or_none(lab, rf):
    """The two kinds share ids, dates, clients and addresses, and some have no number."""
    everything = [lab.approve(), lab.submit(), lab.approve(), lab.submit()]
    address = everything[0].address
    everything += [enter_external(lab, address=each) for each in (address, "", address, "я", "Я")]
    everything += [moved_in(lab, number) for number in ("А", "Б", "3/2019")]
    for sort in SORTS:
        request = rf.get("/", {"sort": sort})
        request.user = lab.engineer
        register = Register(request)
        whole = list(register)
        assert (len(whole), set(whole)) == (12, set(everything))
        for size in (1, 5):
            pages = (register[start : start + size] for start in range(0, 12, size))
            assert (sort, [row for page in pages for row in page]) == (sort, whole)


def test_filters_take_in_both_kinds_or_leave_out_those_they_cannot_judge(lab):
    series, other = create_series(lab), lab.create_client("Берёзка")
    own = lab.issue(lab.create_measurement(limits=[lab.create_limit(LAeq=40)]))
    waiting = enter_external(lab, pdf=None, series=series, subject="Освещённость")
    old = withdraw(lab.manager, moved_in(lab, client=other), "Описка")
    unplaced = moved_in(lab, "В-5", date(2018, 1, 1))
    expected = {
        ("q", "освещенность"): [waiting],
        ("q", "заказчик"): [waiting, own, unplaced],
        ("date_to", "2019-05-06"): [old, unplaced],
        ("client", other.pk): [old],
        ("client_name", "березка"): [old],
        ("status", "issued"): [own, unplaced],
        ("status", "numbered"): [waiting],
        ("status", "withdrawn"): [old],
        ("series", "main"): [own, old],
        ("series", series.pk): [waiting],
        ("origin", "elsewhere"): [waiting, old, unplaced],
        ("origin", "labsite"): [own],
        ("method", "noise"): [own],
        ("verdict", "complies"): [own],
        ("engineer", lab.engineer.pk): [own],
        ("instrument", lab.meter.pk): [own],
        ("measurement", own.measurement_id): [own],
    }
    assert {asked: listed(lab.engineer, **dict([asked])) for asked in expected} == expected
    assert listed(lab.engineer, origin="elsewhere", method="noise") == []
    by_api = api_of(lab.engineer).get("/api/v1/protocols/", {"origin": "elsewhere"}).json()
    assert [each["number"] for each in by_api["results"]] == [own.number]
    assert api_of(lab.engineer).get("/api/v1/protocols/?status=numbered").status_code == 400


def test_a_client_has_their_own_that_have_a_pdf_marked_and_with_no_verdict(lab):
    enter_external(lab, pdf=None)
    enter_external(lab, client=lab.create_client("Другой"))
    assert "origin" not in browser_of(lab.client_user).get("/protocols/").context["filters"].filters
    theirs = moved_in(lab, address="ул. Мира, 1")
    page = browser_of(lab.client_user).get("/protocols/")
    assert page.context["page"].rows == [theirs]
    assert "7/2019 06.05.2019 ул. Мира, 1 Вибрация Made elsewhere Issued PDF" in page_text(page)
    assert table_of(lab.client_user)[1:] == [
        [
            *("7/2019", date(2019, 5, 6), "Issued", "Вибрация", "Заказчик", "ул. Мира, 1", "", ""),
            *(theirs.sha256, "Made elsewhere"),
        ]
    ]


def test_only_a_protocol_that_was_not_moved_in_is_said_to_await_its_download(lab):
    enter_external(lab)
    ExternalProtocol.objects.filter(pk=moved_in(lab).pk).update(origin="moved_in")
    page = page_text(browser_of(lab.engineer).get("/protocols/"))
    assert page.count("Not downloaded by the client") == 1
