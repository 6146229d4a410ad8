import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import connection

from labsite.audit.services import changes_of
from labsite.core.errors import Conflict
from labsite.projects.services.projects import save_project
from protocols.models import Protocol
from protocols.services.sign_off import approve, return_protocol
from protocols.services.submission import submit
from tests.factories import PASSWORD, api_of, browser_of
from tests.reading import page_text

pytestmark = pytest.mark.both_databases


def all_at_once(actions):
    barrier = threading.Barrier(len(actions))

    def run(action):
        try:
            barrier.wait()
            return action()
        finally:
            connection.close()

    with ThreadPoolExecutor(len(actions)) as pool:
        return list(pool.map(run, actions))


def status_of(protocol):
    return Protocol.objects.get(pk=protocol.pk).status


@pytest.fixture(params=["measured", "submitted"])
def own_protocol(lab, request):
    if request.param == "measured":
        return lab.submit(lab.create_measurement(staff=[lab.engineer, lab.manager]))
    return submit(lab.manager, lab.create_measurement())


def test_no_self_approval_by_page_or_api(lab, own_protocol):
    route, browser = f"protocols/{own_protocol.pk}/approve/", browser_of(lab.manager)
    assert "another manager must approve" in page_text(browser.get(own_protocol.get_absolute_url()))
    assert browser.post(f"/{route}", {"password": PASSWORD}).status_code == 403
    assert api_of(lab.manager).post(f"/api/v1/{route}", {"password": PASSWORD}).status_code == 403
    assert status_of(own_protocol) == "submitted"


def test_a_laboratory_may_allow_self_approval(lab, own_protocol):
    lab.configure(self_approval=True)
    assert lab.approve(own_protocol).status == "approved"


def test_a_protocol_is_not_issued_to_a_client_that_was_corrected_meanwhile(lab):
    protocol = lab.submit()
    save_project(
        lab.engineer, protocol.measurement.project, {"client": lab.create_client("Другой")}
    )
    with pytest.raises(PermissionDenied, match="client has changed"):
        lab.approve(Protocol.objects.get())


def test_only_a_manager_approves(lab):
    protocol = lab.submit()
    for user in (lab.admin, lab.create_user("other", is_engineer=True, post="Инженер")):
        with pytest.raises(PermissionDenied):
            approve(user, protocol, PASSWORD)


def test_wrong_passwords_approve_nothing_and_lock_the_manager_out(lab):
    protocol, browser = lab.submit(), browser_of(lab.manager)
    path = f"/protocols/{protocol.pk}/approve/"
    assert "The password is wrong" in page_text(browser.post(path, {"password": "wrong"}))
    for _attempt in range(4):
        browser.post(path, {"password": "wrong"})
    assert "Too many wrong" in page_text(browser.post(path, {"password": PASSWORD}))
    assert status_of(protocol) == "submitted"


@pytest.mark.usefixtures("committed")
def test_twenty_simultaneous_approvals_give_twenty_consecutive_numbers(lab):
    protocols = [lab.submit() for _each in range(20)]
    approved = all_at_once([lambda each=each: lab.approve(each) for each in protocols])
    year = approved[0].issue_date.year
    stored = Protocol.objects.order_by("sequence").values_list("number", flat=True)
    assert list(stored) == [f"{number}/{year}" for number in range(1, 21)]


@pytest.mark.usefixtures("committed")
def test_a_double_click_approves_once(lab):
    protocol = lab.submit()
    path, browsers = f"/protocols/{protocol.pk}/approve/", [browser_of(lab.manager) for _ in "12"]
    clicks = all_at_once([lambda b=b: b.post(path, {"password": PASSWORD}) for b in browsers])
    assert [response.status_code for response in clicks] == [302, 302]
    assert sum("number" in change.values for change in changes_of(protocol)) == 1
    assert lab.approve().sequence == 2


def test_numbers_start_again_at_new_year_in_the_laboratorys_zone(lab, monkeypatch):
    protocols, numbers = [lab.submit() for _each in range(3)], []
    for protocol, (hour, minute) in zip(protocols, [(20, 58), (20, 59), (21, 0)], strict=True):
        now = datetime(2025, 12, 31, hour, minute, tzinfo=UTC)
        monkeypatch.setattr("django.utils.timezone.now", lambda now=now: now)
        numbers.append(lab.approve(protocol).number)
    assert numbers == ["1/2025", "2/2025", "1/2026"]


def test_one_decision_rules_out_the_other(lab):
    returned, approved = return_protocol(lab.manager, lab.submit(), "Причина"), lab.approve()
    with pytest.raises(Conflict):
        lab.approve(returned)
    with pytest.raises(Conflict):
        return_protocol(lab.manager, approved, "Причина")


def test_returning_needs_a_comment(lab):
    with pytest.raises(ValidationError, match="reason"):
        return_protocol(lab.manager, lab.submit(), " ")


def test_numbers_can_continue_from_those_given_out_elsewhere(lab):
    lab.configure(skip_to_number=120)
    assert [lab.approve().sequence for _protocol in range(2)] == [120, 121]
    lab.configure(skip_to_number=5)
    assert lab.approve().sequence == 122
