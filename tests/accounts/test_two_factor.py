import re
from datetime import timedelta

import pyotp
import pytest
from django.core.management import call_command
from django.utils import timezone

from labsite.accounts import passwords, two_factor
from labsite.accounts.models import ApiToken, SecondFactor
from labsite.audit.models import Change
from tests.factories import PASSWORD, api_of, browser_of
from tests.reading import page_text

SECRET = "JBSWY3DPEHPK3PXPJBSWY3DPEHPK3PXP"


@pytest.fixture
def code(monkeypatch):
    """The app's code, `steps` of 30 s from now. The clock stands still."""
    now = timezone.now()
    monkeypatch.setattr(timezone, "now", lambda: now)
    return lambda steps=0, secret=SECRET: pyotp.TOTP(secret).at(now + timedelta(seconds=30 * steps))


@pytest.fixture
def recovery_codes(lab, code):
    return two_factor.switch_on(lab.manager, SECRET, code(-1))


def with_password():
    browser = browser_of(None)
    browser.post("/sign-in/", {"username": "manager", "password": PASSWORD})
    return browser


def gets_in(typed):
    browser = with_password()
    assert browser.get("/projects/").url == "/sign-in/code/?next=/projects/"
    browser.post("/sign-in/code/?next=/projects/", {"code": typed})
    return browser.get("/projects/").status_code == 200


def test_switching_it_on_and_off(lab, code):
    browser, elsewhere = browser_of(lab.engineer), browser_of(lab.engineer)
    secret = browser.get("/account/two-factor/on/").context["secret"]

    def send(**answers):
        return page_text(browser.post("/account/two-factor/on/", answers, follow=True))

    assert "code is wrong" in send(code=code(5, secret), password=PASSWORD)
    assert "password is wrong" in send(code=code(0, secret), password="other")
    shown = re.findall(r"(?:\w{4}-){3}\w{4}", send(code=code(0, secret), password=PASSWORD))
    assert len(set(shown)) == 10
    kept = f"{list(SecondFactor.objects.values())} {page_text(browser.get('/account/'))}"
    assert shown[0] not in kept
    assert secret not in str(list(Change.objects.values()))
    assert elsewhere.get("/").url.startswith("/sign-in/code/")
    assert elsewhere.post("/account/two-factor/off/", {"password": PASSWORD}).url.startswith(
        "/sign-in/code/"
    )
    browser.post("/account/two-factor/off/", {"password": PASSWORD})
    assert elsewhere.get("/").status_code == 200


def test_a_code_and_a_recovery_code_each_work_once(recovery_codes, code):
    assert not gets_in(code(2))
    for typed in (code(), recovery_codes[3].upper()):
        assert gets_in(typed)
        assert not gets_in(typed)


def test_five_wrong_codes_lock_it_for_a_quarter_of_an_hour(recovery_codes, code):
    for _guess in range(5):
        assert not gets_in("guess")
    assert not gets_in(code())
    SecondFactor.objects.update(failed_at=timezone.now() - timedelta(minutes=16))
    assert gets_in(code())


def test_a_new_password_does_not_get_round_it(lab, recovery_codes):
    browser = browser_of(None)
    form = browser.get(passwords.invite(lab.admin, lab.manager, "").link).url
    new = dict.fromkeys(("new_password1", "new_password2"), "another-long-password")
    assert browser.post(form, new, follow=True).request["PATH_INFO"] == "/sign-in/code/"


def test_a_lost_phone(lab, recovery_codes, code):
    browser_of(lab.admin).post(f"/users/{lab.manager.pk}/two-factor/off/")
    assert with_password().get("/").status_code == 200
    two_factor.switch_on(lab.manager, SECRET, code())
    call_command("reset_two_factor", "manager")
    assert with_password().get("/").status_code == 200


def test_a_laboratory_can_require_it_of_managers(lab):
    lab.configure(managers_need_two_factor=True)
    assert browser_of(lab.manager).get("/").url.startswith("/account/two-factor/on/")
    assert browser_of(lab.engineer).get("/").status_code == 200
    route = f"/api/v1/protocols/{lab.submit().pk}/approve/"
    assert api_of(lab.manager).post(route, {"password": PASSWORD}).status_code == 403


def test_a_token_is_named_shown_once_stored_hashed_and_revoked(lab):
    browser = browser_of(lab.engineer)
    assert "password is wrong" in page_text(
        browser.post("/account/", {"name": "1С", "password": "x"})
    )
    token = browser.post("/account/", {"name": "1С", "password": PASSWORD}, follow=True).context[
        "token"
    ]
    stored = ApiToken.objects.get(name="1С")
    assert token not in f"{vars(stored)} {browser.get('/account/').content}"

    def status():
        headers = {"Authorization": f"Token {token}"}
        return browser_of(None).get("/api/v1/projects/", headers=headers).status_code

    api_of(lab.engineer)
    assert browser_of(lab.manager).post(f"/tokens/{stored.pk}/revoke/").status_code == 404
    assert status() == 200
    browser.post(f"/tokens/{stored.pk}/revoke/")
    assert status() == 401
