from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from labsite.accounts.models import Client
from labsite.accounts.services import save_client
from labsite.measurements.models import ClientRequest
from labsite.paperwork.requests.services import record_review, save_request
from labsite.projects.models import Project
from tests.accounts.test_series import set_clock
from tests.external.entering import enter_external
from tests.factories import browser_of
from tests.paperwork.requests.entering import enter_request
from tests.reading import page_text

FEWEST = {
    "new_client.name": "ООО «Ромашка»",
    "new_project.address": "Тверь, ул. Новая, 1",
    "subject": "Шум на участке",
}


def send(lab, answers):
    """Send the form as it opens, with these answers."""
    browser = browser_of(lab.engineer)
    form = browser.get("/requests/new/").context["form"]
    untouched = {each.name: each.value() for each in form if each.value() is not None}
    return browser.post("/requests/new/", untouched | answers)


def counts():
    return [model.objects.count() for model in (Client, Project, ClientRequest)]


def test_three_answers_make_a_client_a_project_and_a_request(lab, monkeypatch):
    set_clock(monkeypatch, 2026, 6, 1)
    lab.configure(time_zone="Asia/Omsk")
    answer = send(lab, FEWEST)
    request = ClientRequest.objects.get()
    project = request.project
    assert answer.url == request.get_absolute_url()
    assert (request.number, request.received_on) == ("1/2026", date(2026, 6, 1))
    assert (project.name, project.address) == ("Тверь, ул. Новая, 1",) * 2
    assert (project.purpose, project.time_zone) == ("Шум на участке", "Asia/Omsk")
    assert (project.client.name, project.client.kind) == ("ООО «Ромашка»", "organisation")


def test_going_back_and_sending_again_names_the_request_that_was_made(lab):
    answers = FEWEST | {"sending": "token", "number": "7"}
    first = send(lab, answers)
    assert send(lab, answers).url == first.url
    corrected = send(lab, answers | {"contract": "Договор 1"})
    assert "Already saved from this form: Request № 7." in page_text(corrected)
    assert counts() == [1, 1, 1]


def test_an_empty_form_names_those_three(lab):
    assert send(lab, {}).context["form"].errors.keys() == FEWEST.keys()


@pytest.mark.parametrize(
    ("name", "answer"),
    [("due_on", "2001-01-01"), ("new_client.registration_number", "123"), ("methods", "light")],
)
def test_a_refusal_stands_by_its_field_and_saves_nothing(lab, name, answer):
    form = send(lab, FEWEST | {name: answer}).context["form"]
    assert list(form.errors) == [name]
    assert form["new_client.name"].value() == "ООО «Ромашка»"
    assert counts() == [0, 0, 0]


def test_what_was_typed_for_a_new_record_gives_way_to_a_chosen_one(lab):
    project, abandoned = lab.create_project(), FEWEST | {"new_client.email": "no address"}
    send(lab, abandoned | {"project": project.pk, "subject": ""})
    assert counts() == [1, 1, 1]
    send(lab, abandoned | {"client": lab.client.pk, "new_project.name": "Участок"})
    assert counts() == [1, 2, 2]
    assert ClientRequest.objects.first().project.name == "Участок"


@pytest.mark.parametrize(
    "known", [{"name": "ромашка, ооо"}, {"name": "Цветы", "tax_number": "7707083893"}]
)
def test_a_likely_twin_is_pointed_out_and_may_be_added_all_the_same(lab, known):
    twin = lab.create_client(**known)
    answers = FEWEST | {"new_client.tax_number": "7707083893"}
    assert f"“{twin}” has the same name or tax number. Choose" in page_text(send(lab, answers))
    save_client(lab.engineer, twin, {"archived": True})
    assert "Take it out of the archive" in page_text(send(lab, answers))
    assert counts() == [1, 0, 0]
    send(lab, answers | {"is_another_client": "on"})
    assert counts() == [2, 1, 1]


def test_a_projects_request_starts_from_what_is_known(lab):
    project, browser = lab.create_project(), browser_of(lab.engineer)
    address = f"/requests/new/?project={project.pk}"
    assert address in browser.get(project.get_absolute_url()).text
    assert browser.get(address).context["form"]["subject"].value() == "Контроль"
    request = enter_request(lab, project, contract="Договор 7")
    assert browser.get(address).context["form"]["contract"].value() == "Договор 7"
    assert request.get_absolute_url() in browser.get(project.get_absolute_url()).text


def test_the_menu_has_requests_only_once_there_is_one(lab):
    browser = browser_of(lab.engineer)
    assert "/requests/" not in browser.get("/").text
    enter_request(lab)
    assert "/requests/" in browser.get("/").text
    for user in (lab.admin, lab.client_user):
        assert "/requests/" not in browser_of(user).get("/", follow=True).text


def test_its_page_starts_work_under_it_until_it_is_declined(lab):
    request = enter_request(lab, methods=["sound_power"])

    def page(user):
        return browser_of(user).get(request.get_absolute_url()).text

    measuring = reverse("measurement-new", args=[request.project_id, "sound_power"])
    made_elsewhere = reverse("external-protocol-new", query={"request": request.pk})
    assert f"{measuring}?request={request.pk}" in page(lab.engineer)
    assert (made_elsewhere in page(lab.engineer), made_elsewhere in page(lab.manager)) == (
        False,
        True,
    )
    record_review(lab.manager, request, "declined", "Нет свободных людей")
    assert "?request=" not in page(lab.manager)


@pytest.mark.both_databases
def test_overdue_by_the_laboratorys_day(lab, monkeypatch):
    set_clock(monkeypatch, 2026, 6, 10, 21)  # midnight in Moscow
    late = {"received_on": date(2026, 6, 1), "due_on": date(2026, 6, 10)}
    overdue = enter_request(lab, assignee=lab.engineer, **late)
    enter_request(lab, due_on=date(2026, 6, 11))
    enter_request(lab, archived=True, **late)
    declined = record_review(lab.manager, enter_request(lab, **late), "declined", "Не наш метод")
    browser = browser_of(lab.engineer)

    def listed(**query):
        return browser.get("/requests/", query).context["page"].rows

    assert browser.get("/").context["overdue"].rows == [overdue]
    assert listed(overdue="on") == listed(assignee=lab.engineer.pk) == [overdue]
    assert listed(status="declined") == listed(q="заказчик 4/2026") == [declined]
    assert page_text(browser.get("/requests/")).count("Received Overdue") == 1
    assert "Declined Overdue" not in page_text(browser.get("/requests/"))


def test_more_requests_take_no_more_queries(lab):
    project, browser = lab.create_project(), browser_of(lab.manager)
    late = {"received_on": date(2025, 1, 1), "due_on": date(2025, 1, 2), "assignee": lab.engineer}
    first = enter_request(lab, project, **late)

    def queries_after_more_work():
        enter_request(lab, project, **late)
        enter_external(lab, pdf=None, request=first)
        lab.submit(lab.create_measurement(project, request=first))
        found = []
        for path in ("/", "/requests/", project.get_absolute_url(), first.get_absolute_url()):
            with CaptureQueriesContext(connection) as queries:
                browser.get(path)
            found.append(len(queries))
        return found

    queries_after_more_work()
    assert queries_after_more_work() == queries_after_more_work()


def test_a_project_takes_the_date_of_the_request_that_it_began_with(lab):
    def date_of(project):
        project.refresh_from_db()
        return project.requested_on

    first, typed, later = date(2025, 3, 4), date(2025, 2, 1), date(2025, 3, 6)
    request = enter_request(lab, received_on=later)
    save_request(lab.engineer, request, {"received_on": first})
    enter_request(lab, request.project, received_on=later)
    assert date_of(request.project) == first

    dated, worked_on = lab.create_project(requested_on=typed), lab.create_draft().project
    for project in (dated, worked_on):
        enter_request(lab, project, received_on=later)
    assert (date_of(dated), date_of(worked_on)) == (typed, None)


@pytest.mark.parametrize(
    ("reference", "contract"), [("Договор № 27", "Договор № 27"), ("Договор 2, заявка 41", "")]
)
def test_a_projects_contract_is_offered_to_its_first_request(lab, reference, contract):
    project = lab.create_project(request_reference=reference)
    page = browser_of(lab.engineer).get(f"/requests/new/?project={project.pk}")
    assert page.context["form"]["contract"].value() == contract
