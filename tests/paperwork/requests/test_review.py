from datetime import date

import pytest
from django.core.exceptions import ValidationError

from labsite.accounts.services import save_user
from labsite.audit.integrity import records_unlike_their_log
from labsite.paperwork.requests.review import RequestReview
from labsite.paperwork.requests.review_words import topics_of
from labsite.paperwork.requests.services import record_review, save_request
from tests.accounts.test_series import set_clock
from tests.accreditation.entering import authorise, enter_scope
from tests.factories import browser_of
from tests.paperwork.requests.entering import enter_request
from tests.reading import page_text


def june(day):
    return date(2026, 6, day)


@pytest.fixture
def job(lab, monkeypatch):
    """It is reviewed on 10 June, and due on the 20th."""
    set_clock(monkeypatch, 2026, 6, 10)
    return enter_request(lab, received_on=june(1), due_on=june(20), methods=["noise"])


def lines_of(request):
    """A line that warns ends in an exclamation mark."""
    lines = (line for topic in topics_of(RequestReview.of(request)) for line in topic.lines)
    return {each.label: each.text + "!" * each.warns for each in lines}


def test_it_says_what_the_laboratory_does_not_keep(job):
    assert lines_of(job) == {
        "Days checked": "10.06.2026–20.06.2026",
        "Scope of accreditation": "Not checked: none is entered in Labsite.",
        "Authorisations": "Not checked: none are entered in Labsite.",
        "Instruments": "No suitable one is entered in Labsite.!",
    }


@pytest.mark.parametrize(
    ("due_on", "days"),
    [
        (june(5), "01.06.2026–05.06.2026"),
        (june(10), "10.06.2026"),
        (None, "10.06.2026 only, since the request has no due date"),
    ],
)
def test_its_days(lab, job, due_on, days):
    assert lines_of(save_request(lab.engineer, job, {"due_on": due_on}))["Days checked"] == days


@pytest.mark.parametrize(
    ("entries", "text"),
    [
        ([{"lowest": 22, "highest": 139, "valid_to": june(20)}], "22 to 139 dB"),
        ([{"valid_to": june(19)}], "any level (only 10.06.2026–19.06.2026)!"),
        ([{"valid_to": june(14)}, {"valid_from": june(15)}], "any level"),
        (
            [{"valid_to": june(10)}, {"valid_from": june(12)}],
            "any level (only 10.06.2026, 12.06.2026–20.06.2026)!",
        ),
        ([{"valid_to": june(9)}], "The method is outside it.!"),
        ([{"method": "sound_power"}, {"archived": True}], "The method is outside it.!"),
    ],
)
def test_the_scope(lab, job, entries, text):
    for entry in entries:
        enter_scope(lab, **entry)
    assert lines_of(job)["Scope of accreditation"] == text


def test_a_prediction_needs_no_scope_measurer_or_instrument(lab, job):
    enter_scope(lab)
    authorise(lab, lab.manager, "approve", "impact_prediction")
    assert lines_of(save_request(lab.engineer, job, {"methods": ["impact_prediction"]})) == {
        "Days checked": "10.06.2026–20.06.2026",
        "Scope of accreditation": "A calculation, which no scope covers.",
        "May approve": "Сотрудник 2",
    }


def test_with_no_method_it_vouches_for_no_scope(lab, job):
    enter_scope(lab)
    lines = lines_of(save_request(lab.engineer, job, {"methods": []}))
    assert lines["Scope of accreditation"] == "Not checked: the request names no method.!"


def test_the_people_are_those_who_still_can(lab, job):
    gone = lab.create_user("gone", is_manager=True, post="Начальник")
    authorise(lab, gone, "approve")
    save_user(lab.admin, gone, {"archived": True})
    authorise(lab, lab.engineer, valid_to=june(15))
    authorise(lab, lab.manager, valid_from=june(16))
    authorise(lab, lab.manager, "approve", "sound_power")
    lines = lines_of(job)
    assert lines["May measure"] == (
        "Сотрудник 1 (only 10.06.2026–15.06.2026); Сотрудник 2 (only 16.06.2026–20.06.2026)"
    )
    assert lines["May approve"] == "Nobody is authorised.!"


def test_the_certificates(lab, job):
    def create(serial, last_day, kind="meter", **values):
        valid = last_day and (date(2026, 1, 1), last_day)
        return lab.create_instrument(kind, valid, serial=serial, **values)

    create("a", june(20))
    create("b", june(19))
    create("c", june(9))
    create("d", june(30), out_of_service_from=june(1))
    create("e", june(30), out_of_service_from=june(1), out_of_service_to=june(11))
    lab.create_certificate(create("f", june(30)), passed=False, valid_from=june(10))
    lab.create_certificate(create("g", june(12)), valid_from=june(10), valid_to=date(2027, 6, 9))
    create("h", june(9), "tapping_machine")
    create("i", None, "loudspeaker")
    create("j", june(9), archived=True)
    create("k", june(19), "calibrator")
    assert dict(list(lines_of(job).items())[3:]) == {
        "Sound level meter": "Прибор № a (verified through 20.06.2026); "
        "Прибор № b (verified only for 10.06.2026–19.06.2026); "
        "Прибор № c (no valid verification); "
        "Прибор № d (out of service); "
        "Прибор № e (usable only for 12.06.2026–20.06.2026); "
        "Прибор № f (no valid verification); "
        "Прибор № g (verified through 09.06.2027)",
        "Sound calibrator": "Прибор № k (verified only for 10.06.2026–19.06.2026)!",
    }


@pytest.mark.both_databases
def test_a_recorded_review_stays_as_it_was(lab, job, monkeypatch):
    enter_scope(lab, valid_to=june(15))
    shown = lines_of(job)
    record_review(lab.manager, job, "accepted")
    set_clock(monkeypatch, 2026, 6, 12)
    enter_scope(lab, valid_from=june(16))
    job = save_request(lab.engineer, job, {"assignee": lab.engineer})
    browser = browser_of(lab.engineer)
    assert "Changed since" not in page_text(browser.get(job.get_absolute_url()))
    job = save_request(lab.engineer, job, {"due_on": june(30), "project": lab.create_project()})
    assert lines_of(job) == shown
    page = page_text(browser.get(job.get_absolute_url()))
    assert "Accepted 10.06.2026 · Сотрудник 2" in page
    assert "Changed since the review: project, due on." in page
    assert list(records_unlike_their_log()) == []


@pytest.mark.parametrize("notes", ["", "...", "нет"])
def test_declining_needs_a_reason(lab, job, notes):
    with pytest.raises(ValidationError, match="Say why"):
        record_review(lab.engineer, job, "declined", notes)


def send(browser, job, seen, decision="accepted", notes="Срок согласован"):
    answers = {"seen": seen, "decision": decision, "review_notes": notes}
    return page_text(browser.post(job.get_absolute_url(), answers, follow=True))


def test_what_is_recorded_is_what_was_seen(lab, job):
    browser, seen = browser_of(lab.engineer), RequestReview.of(job).mark
    enter_scope(lab, "sound_power")
    page = send(browser, job, seen)
    assert "changed since you opened it" in page
    assert "Срок согласован" in page
    for _twice in range(2):
        assert "The review is recorded." in send(browser, job, RequestReview.of(job).mark)
    job.refresh_from_db()
    assert (job.decision, job.reviewed_by, job.version) == ("accepted", lab.engineer, 2)


def test_a_colleagues_review_is_not_replaced_or_taken_back_unseen(lab, job):
    browser, seen = browser_of(lab.engineer), RequestReview.of(job).mark
    record_review(lab.manager, job, "accepted")
    page = send(browser, job, seen, "declined", "Нет свободных людей")
    assert "already recorded" in page
    assert "Нет свободных людей" in page
    for version, decision in ((1, "accepted"), (2, ""), (2, "")):
        browser.post(f"/requests/{job.pk}/review/take-back/", {"version": version})
        job.refresh_from_db()
        assert job.decision == decision
    assert (job.reviewed_by, job.reviewed_on, job.review_facts) == (None, None, {})
