"""Back, reload and a double click make no second record."""

import re
from datetime import timedelta
from io import BytesIO
from zipfile import ZipFile

import pytest
from django.conf import settings
from django.db import transaction
from django.urls import reverse
from django.utils import timezone

from labsite.accounts.models import ApiToken, Client
from labsite.audit import chain
from labsite.audit.models import Change
from labsite.audit.sendings.attempts import TOKEN, VOUCHED
from labsite.audit.sendings.models import Sending, forget_old_sendings
from labsite.entry.services.copies import copy_variant
from labsite.measurements.models import Limit, Measurement
from labsite.operations.backup.making import write_archive
from labsite.projects.models import Project
from labsite.projects.services.projects import save_project
from protocols.models import Protocol
from protocols.services.sign_off import take_back
from tests.audit.filling import form_in, open_form, posted_forms
from tests.factories import api_of, browser_of, encoded
from tests.methods.test_prediction import simplified
from tests.protocols.test_approval import all_at_once
from tests.reading import page_text
from tests.services.processes import PASSWORD
from tests.state_register.reporting import Reporting

ALREADY_SAVED = "This was already saved."
ASKED = "Already saved from this form:"
PROJECT = {"name": "Дом", "address": "Улица, 1", "purpose": "Контроль"}
LIMIT_ROWS = "Холлы;день;;;;;;;;;;50;65\nХоллы;ночь;;;;;;;;;;40;55"


def test_each_template_gives_a_token_to_each_form_that_posts():
    (folder,) = settings.TEMPLATES[0]["DIRS"]
    posting = re.compile(r"<form\b[^>]*\b(?:method=.?post|hx-post).*?</form>", re.S | re.I)
    forms = [
        (path.relative_to(folder).as_posix(), form)
        for path in folder.rglob("*.html")
        for form in posting.findall(path.read_text())
    ]
    assert len(forms) > 40
    without = [name for name, form in forms if "{% csrf_token %}" not in form]
    assert sorted(without) == [
        "protocols/public/verification.html",  # it checks a PDF, and stores nothing
        "unavailable.html",  # it sends another form again, with that one's token
    ]


def test_each_form_of_a_page_has_a_token_of_its_own(lab):
    page = browser_of(lab.engineer).get(lab.create_draft().get_absolute_url())
    tokens = [form.fields[TOKEN] for form in posted_forms(page)]
    assert len(set(tokens)) == len(tokens) > 1


def creating_forms(lab):
    """Yield who opens which page, what they type, and the form's action if it is a button."""
    engineer, manager, admin = lab.engineer, lab.manager, lab.admin
    ready, limit, prediction = lab.create_measurement(), lab.create_limit(), simplified(lab)
    project, issued = ready.project, lab.issue()
    dated, room = {"valid_from": "2025-06-01"}, project.rooms.get()

    def at(route, *records):
        return reverse(route, args=[getattr(each, "pk", each) for each in records])

    yield engineer, at("measurement-new", project, "noise"), {"label": "Насос"}, ""
    yield engineer, at("project-new"), {"client": lab.client.pk, **PROJECT}, ""
    yield engineer, at("room-new", project), {"name": "Кухня"}, ""
    yield engineer, at("point-new", project), {}, ""
    yield engineer, at("visit-new", ready), {"started_at": "2025-03-11T23:00"}, ""
    instrument = {"kind": "meter", "maker": "З", "model": "М", "serial": "77", "accuracy_class": 1}
    yield engineer, at("instrument-new"), instrument, ""
    certificate = {"number": "С-2", "issuer": "ЦСМ", "valid_to": "2026-05-31", **dated}
    yield engineer, at("calibration-new", lab.meter), certificate, ""
    yield engineer, at("client-new"), {"name": "Ромашка"}, ""
    yield admin, at("user-new"), {"username": "new", "full_name": "Н", "is_administrator": "on"}, ""
    yield engineer, at("account"), {"name": "Скрипт", "password": PASSWORD}, ""
    yield engineer, at("limit-new"), {"source": "Нормы", "place": "Холлы", "LAeq": 50}, ""
    yield engineer, at("limit-new-edition", limit), {"LAeq": 39, **dated}, ""
    yield engineer, at("limit-import"), {"source": "Нормы", "rows": LIMIT_ROWS}, ""
    yield manager, at("form-new"), {"name": "Своя"}, ""
    yield engineer, at("room-copy-storey", room), {"floors": "7", "first": "1"}, ""
    yield engineer, at("measurement-details", ready), {}, at("measurement-repeat", ready)
    yield engineer, at("measurement-compare", prediction), {}, at("measurement-copy", prediction)
    yield engineer, at("measurement-attachments", ready), {"chosen": ("a.jpg", encoded())}, ""
    yield engineer, at("measurement-import", ready), {"chosen": ("a.csv", b"LAeq\n40")}, ""
    yield engineer, at("protocol", issued), {}, at("protocol-link", issued)
    yield engineer, at("measurement-review", ready), {"send": ""}, ""


@pytest.mark.both_databases
def test_no_form_makes_a_second_record(lab):
    browsers = {user: browser_of(user) for user in (lab.engineer, lab.manager, lab.admin)}
    for user, path, typed, action in list(creating_forms(lab)):
        with transaction.atomic():
            form = open_form(browsers[user], path, action).typing(typed)
            before = chain.head()
            first = form.send(follow=True)
            made = Change.objects.filter(id__gt=before.entry, action=Change.Action.CREATED)
            assert made.exists(), (path, first.context["form"].errors)
            after = chain.head()

            second = form.send(follow=True)
            assert chain.head() == after, path
            # The page of a link says so in its own words.
            assert ALREADY_SAVED in page_text(second) or action.endswith("/link/"), path
            transaction.set_rollback(True)


@pytest.fixture
def engineer(lab):
    return browser_of(lab.engineer)


def new_project(lab, browser):
    return open_form(browser, "/projects/new/").typing({"client": lab.client.pk, **PROJECT})


def test_the_second_sending_leads_to_the_record_and_does_not_say_saved(lab, engineer):
    form = new_project(lab, engineer)
    form.send(follow=True)
    second = form.send(follow=True)
    assert second.redirect_chain == [(Project.objects.get().get_absolute_url(), 302)]
    assert "Saved." not in page_text(second)


def test_a_change_after_going_back_is_kept_and_asked_about(lab, engineer):
    form = new_project(lab, engineer)
    form.send()
    asked = form.typing({"address": "Улица, 2"}).send()
    first = Project.objects.get()
    assert f"{ASKED} {first}." in page_text(asked)
    assert f'href="{first.get_absolute_url()}"' in asked.text

    chosen = form_in(asked)
    chosen.send()
    chosen.send()
    assert [each.address for each in Project.objects.order_by("id")] == ["Улица, 1", "Улица, 2"]


def test_a_page_fetched_anew_without_the_script_is_known_by_its_answers(lab, engineer):
    new_project(lab, engineer).send()
    asked = new_project(lab, engineer).send()
    assert (ASKED in page_text(asked), Project.objects.count()) == (True, 1)
    form_in(asked).send()
    assert Project.objects.count() == 2


def test_a_form_opened_anew_on_purpose_adds_its_like_unasked(lab, engineer):
    for _time in range(2):
        new_project(lab, engineer).typing({VOUCHED: "1"}).send()
    assert Project.objects.count() == 2


def test_the_question_names_the_measurement_and_not_its_visit(lab, engineer):
    form = open_form(engineer, f"/projects/{lab.create_project().pk}/measure/noise/")
    form.send()
    asked = form.typing({"label": "Насос"}).send()
    assert f"{ASKED} {Measurement.objects.get()}." in page_text(asked)


def test_the_question_counts_what_a_paste_made(lab, engineer):
    form = open_form(engineer, "/limits/import/").typing({"source": "Свои", "rows": LIMIT_ROWS})
    form.send()
    asked = form.typing({"source": "Другие"}).send()
    first, _second = Limit.objects.filter(place="Холлы").order_by("id")
    assert f"{first} and 1 more." in page_text(asked)


def test_a_refused_form_is_mended_and_stays_the_same_form(lab, engineer):
    form = new_project(lab, engineer)
    refused = form.typing({"address": ""}).send()
    assert not Sending.objects.exists()
    form_in(refused).typing(PROJECT).send()
    assert ALREADY_SAVED in page_text(form.send(follow=True))  # Back, twice
    assert Project.objects.count() == 1


def test_save_and_add_another_adds_another(lab, engineer):
    project = lab.create_project()
    form = open_form(engineer, f"/projects/{project.pk}/points/new/").typing({"again": ""})
    following = form_in(form.send(follow=True))
    following.typing({"again": ""}).send()
    assert form.send().url == project.get_absolute_url()
    assert project.points.count() == 2


def test_another_photo_after_going_back_is_the_next_upload(lab, engineer):
    draft = lab.create_draft()
    form = open_form(engineer, f"/measurements/{draft.pk}/attachments/")
    for kind in ("JPEG", "PNG", "JPEG"):
        form.typing({"chosen": (f"photo.{kind.lower()}", encoded(kind=kind))}).send()
    assert draft.attachments.count() == 2


def test_a_protocol_that_was_taken_back_can_be_submitted_from_the_same_page(lab):
    review = f"/measurements/{lab.create_measurement().pk}/review/"
    form = open_form(browser_of(lab.engineer), review).typing({"send": ""})
    form.send()
    take_back(lab.engineer, Protocol.objects.get())
    form.typing({"version": open_form(form.browser, review).values["version"]}).send()
    assert sorted(Protocol.objects.values_list("status", flat=True)) == ["returned", "submitted"]


def test_a_mark_that_was_taken_off_can_be_set_from_the_same_page(lab):
    protocol, browser = Reporting(lab).issue(), browser_of(lab.engineer)
    form = open_form(browser, "/protocols/register/").typing({"protocol": [protocol.pk]})
    form.send()
    browser.post(f"/protocols/{protocol.pk}/register/unmark/")
    form.send()
    assert [each.cancelled for each in protocol.filings.all()] == [True, False]


def test_what_was_archived_can_be_made_again(lab, engineer):
    form = new_project(lab, engineer)
    form.send()
    save_project(lab.engineer, Project.objects.get(), {"archived": True})
    form.send()
    assert Project.objects.filter(archived=False).count() == 1


def test_a_button_that_creates_nothing_works_again(lab, engineer):
    project = lab.create_project()
    archive = open_form(engineer, project.get_absolute_url(), f"/projects/{project.pk}/archive/")
    for archived in ("1", "0", "1"):
        archive.typing({"archived": archived}).send()
        assert Project.objects.get().archived == (archived == "1")
    assert not Sending.objects.exists()


def test_another_button_of_a_form_that_made_a_record_still_downloads(lab, engineer):
    protocol = Reporting(lab).issue()
    form = open_form(engineer, "/protocols/register/").typing({"protocol": protocol.pk})
    form.send()  # marks it as sent
    assert Sending.objects.exists()
    for _time in range(2):
        assert form.typing({"export": ""}).send().url.startswith(reverse("register-export"))


def test_a_post_with_no_token_is_taken_each_time(lab, engineer):
    for _time in range(2):
        engineer.post("/clients/new/", {"name": "Ромашка", "kind": "organisation"})
    assert Client.objects.filter(name="Ромашка").count() == 2


def test_one_users_token_says_nothing_of_anothers(lab, engineer):
    form = new_project(lab, engineer)
    form.send()
    assert ALREADY_SAVED not in page_text(
        browser_of(lab.manager).post(form.address, form.values, follow=True)
    )
    assert Project.objects.count() == 2


def test_no_digest_depends_on_a_password(lab, engineer):
    form = open_form(engineer, "/account/").typing({"name": "Скрипт", "password": PASSWORD})
    form.send()
    assert ALREADY_SAVED in page_text(form.typing({"password": "other"}).send(follow=True))
    assert ApiToken.objects.count() == 1


def test_a_first_sending_that_never_answered_still_counts(lab, engineer, monkeypatch):
    monkeypatch.setattr("labsite.audit.sendings.middleware._MOST_PAUSES", 1)
    form = new_project(lab, engineer)
    form.send()
    Sending.objects.update(last_entry=None, led_to="")
    assert form.send().url == Project.objects.get().get_absolute_url()


def test_a_backup_holds_the_sendings(lab, engineer):
    new_project(lab, engineer).send()
    write_archive(stream := BytesIO())
    assert Sending.objects.get().form in ZipFile(stream).read("tables/audit.sending.jsonl").decode()


def test_sendings_stay_out_of_the_log_and_are_pruned(lab, engineer):
    for name in ("Старый", "Новый"):
        new_project(lab, engineer).typing({"name": name}).send()
    assert not Change.objects.filter(record_type="audit.sending").exists()
    old, new = Sending.objects.order_by("id")
    Sending.objects.filter(pk=old.pk).update(at=timezone.now() - timedelta(days=31))
    forget_old_sendings()
    assert list(Sending.objects.all()) == [new]


@pytest.mark.both_databases
@pytest.mark.usefixtures("committed")
def test_sendings_at_one_moment_make_one_record_and_copies_differ_in_name(lab):
    browsers, prediction = [browser_of(lab.engineer) for _click in range(4)], simplified(lab)
    copy = f"/measurements/{prediction.pk}/copy/"
    instrument = {"kind": "meter", "maker": "З", "model": "М", "serial": "77", "accuracy_class": 1}
    for form in (
        new_project(lab, browsers[0]),
        open_form(browsers[0], "/instruments/new/").typing(instrument),  # its serial is unique
        open_form(browsers[0], f"/measurements/{prediction.pk}/compare/", copy),
    ):
        before = chain.head().entry
        answers = all_at_once(
            [
                lambda each=each, form=form: each.post(form.address, form.values, follow=True)
                for each in browsers
            ]
        )
        assert len({tuple(each.redirect_chain) for each in answers}) == 1
        assert sum(ALREADY_SAVED in page_text(each) for each in answers) == 3
        made = Change.objects.filter(id__gt=before).values_list("record_type", flat=True)
        assert len(made) == len(set(made))

    callers = [api_of(lab.engineer) for _call in range(3)]
    copies = all_at_once([lambda each=each: each.post(f"/api/v1{copy}") for each in callers])
    assert sorted(each.json()["label"] for each in copies) == [f"variant {n}" for n in (3, 4, 5)]


def test_a_copy_passes_over_a_name_that_is_taken(lab):
    original = lab.change(simplified(lab), label="variant 2")
    assert copy_variant(lab.engineer, original).label == "variant 3"
