from datetime import date

import pytest
from django.core.exceptions import ValidationError

from labsite.accounts.models import Letter
from labsite.audit.services import save_record
from labsite.core.errors import Conflict
from labsite.paperwork.hand_over.services import record_hand_over
from protocols.external.services import attach, detach, save_external, withdraw
from tests.external.entering import enter_external, pdf_file
from tests.factories import api_of, browser_of, fresh
from tests.protocols.test_under_a_request import enter_request
from tests.reading import page_text


def replacement_of(lab, old, **values):
    return enter_external(lab, None, supersedes=old, replace_reason="Опечатка в адресе", **values)


def clients_page(lab, protocol):
    return page_text(browser_of(lab.client_user).get(protocol.get_absolute_url()))


def test_the_old_one_is_in_force_while_the_new_one_has_no_pdf(lab):
    old = enter_external(lab)
    new = replacement_of(lab, old)
    assert fresh(old).status == "issued"
    assert new.number not in clients_page(lab, old)

    attach(lab.manager, new, pdf_file(b"%PDF-new"))
    assert (fresh(old).status, fresh(old).sha256) == ("superseded", old.sha256)
    assert f"Replaced by № {new.number} · Open it Опечатка" in clients_page(lab, old)

    detach(lab.manager, new, "Не тот файл")
    assert (fresh(old).status, fresh(old).superseded_by) == ("issued", None)


def test_there_is_one_replacement_at_a_time(lab):
    old = enter_external(lab)
    first = replacement_of(lab, old)
    for refused in (old, first):
        with pytest.raises(Conflict):
            replacement_of(lab, refused)
    with pytest.raises(Conflict):
        detach(lab.manager, old, "Не тот файл")
    withdraw(lab.manager, first, "Передумали")
    assert replacement_of(lab, old).sequence == 3


def test_a_replacement_needs_its_reason(lab):
    with pytest.raises(ValidationError, match="replace_reason"):
        enter_external(lab, supersedes=enter_external(lab), replace_reason="-")


def test_a_withdrawn_one_stays_withdrawn_when_it_is_replaced(lab):
    old = withdraw(lab.manager, enter_external(lab), "Прибор неисправен")
    attach(lab.manager, new := replacement_of(lab, old), pdf_file())
    assert (fresh(old).status, fresh(old).superseded_by) == ("withdrawn", new)
    assert "Прибор неисправен" in clients_page(lab, old)


def test_a_client_learns_nothing_of_anothers_replacement(lab):
    old, other = enter_external(lab), lab.create_client("Другой")
    new = attach(lab.manager, replacement_of(lab, old, client=other, number="Ч-9"), pdf_file())
    page = clients_page(lab, old)
    assert ("is replaced" in page, "Ч-9" in page, "Опечатка" in page) == (True, False, False)
    (listed,) = api_of(lab.client_user).get("/api/v1/external-protocols/").json()["results"]
    assert (listed["status"], listed["superseded_by"]) == ("superseded", None)

    stranger = lab.create_user("stranger", client=other)
    assert "Опечатка" not in page_text(browser_of(stranger).get(new.get_absolute_url()))
    (listed,) = api_of(stranger).get("/api/v1/external-protocols/").json()["results"]
    assert (listed["supersedes"], listed["replace_reason"]) == (None, "")


def test_a_client_learns_nothing_of_a_replaced_protocol_whose_file_was_taken_off(lab):
    old = enter_external(lab)
    new = attach(lab.manager, replacement_of(lab, old), pdf_file(b"%PDF-new"))
    assert "Опечатка" in clients_page(lab, new)

    detach(lab.manager, fresh(old), "Не тот файл")
    assert "Опечатка" not in clients_page(lab, new)
    (listed,) = api_of(lab.client_user).get("/api/v1/external-protocols/").json()["results"]
    assert (listed["supersedes"], listed["replace_reason"]) == (None, "")


def test_a_wrong_client_is_corrected_under_the_same_number(lab):
    protocol, browser = enter_external(lab), browser_of(lab.client_user)
    browser.get(f"{protocol.get_absolute_url()}pdf/")
    corrected = save_external(lab.manager, protocol, {"client": lab.create_client("Другой")})
    assert (corrected.number, corrected.client_name) == (protocol.number, "Другой")
    assert corrected.receipt() is None
    assert browser.get(protocol.get_absolute_url()).status_code == 404


def test_what_a_hand_over_attests_stays_until_it_is_taken_back(lab):
    request = enter_request(lab.create_project())
    protocol = enter_external(lab, request=request)
    note = record_hand_over(
        lab.engineer, request, {"handed_over_on": protocol.issue_date, "way": "post"}
    )
    save_external(lab.manager, protocol, {"subject": "Освещённость", "request": request})
    with pytest.raises(ValidationError, match="handed over"):
        save_external(lab.manager, protocol, {"request": None})
    with pytest.raises(ValidationError, match="handed over"):
        detach(lab.manager, protocol, "Не тот файл")
    save_record(None, note, {"archived": True})
    assert not detach(lab.manager, protocol, "Не тот файл").has_pdf


@pytest.fixture
def letters(lab, settings):
    settings.EMAIL_URL, settings.LANGUAGE_CODE = "smtp://localhost", "en"
    save_record(None, lab.client_user, {"email": "client@example.org"})
    return lambda: list(Letter.objects.order_by("id").values_list("subject", "state"))


def test_the_client_is_told_of_each_step_and_of_nothing_outdated(lab, letters):
    old = enter_external(lab, None, number="А")
    assert letters() == []
    attach(lab.manager, old, pdf_file())
    detach(lab.manager, old, "Не тот файл")
    attach(lab.manager, old, pdf_file())
    new = attach(lab.manager, replacement_of(lab, old, number="Б"), pdf_file())
    withdraw(lab.manager, new, "Прибор неисправен")
    assert letters() == [
        ("Protocol № А is issued", "called_off"),
        ("The wrong file was attached to protocol № А", "called_off"),
        ("Protocol № А is issued", "called_off"),
        ("Protocol № Б is issued", "called_off"),
        ("Protocol № А is replaced by № Б", "waiting"),
        ("Protocol № Б is withdrawn", "waiting"),
    ]


def test_an_earlier_protocol_is_no_news(lab, letters):
    enter_external(lab, number="А", issue_date=date(2024, 5, 1))
    enter_external(lab, number="Б", origin="moved_in")
    assert letters() == []


def test_staff_are_told_that_the_wrong_client_had_downloaded_it(lab):
    protocol = enter_external(lab)
    browser_of(lab.client_user).get(f"{protocol.get_absolute_url()}pdf/")

    def page():
        return page_text(browser_of(lab.manager).get(protocol.get_absolute_url()))

    assert "Before its client was corrected" not in page()
    save_external(lab.manager, protocol, {"client": lab.create_client("Другой")})
    assert f"Before its client was corrected, {lab.client} downloaded it on" in page()
