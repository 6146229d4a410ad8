"""Lock-outs, and ways in that must stay shut once they have been shut."""

from io import StringIO

import pyotp
import pytest
from django.core.management import call_command

from labsite.accounts import passwords, two_factor
from labsite.accounts.models import User
from labsite.accounts.services import save_user
from labsite.audit.models import Change
from tests.accounts.test_signing_in import NEW_PASSWORD, follow_link, signs_in
from tests.factories import PASSWORD, api_of, browser_of
from tests.reading import page_text


def is_let_in(browser):
    return browser.get("/projects/").status_code == 200


def works(api):
    return api.get("/api/v1/projects/").status_code == 200


def archive(lab, archived=True):
    save_user(lab.admin, lab.engineer, {"archived": archived})


@pytest.mark.parametrize(
    ("page", "field", "others"),
    [
        ("/password/", "old_password", NEW_PASSWORD),
        ("/account/", "password", {"name": "Программа"}),
        ("/account/two-factor/on/", "password", {"code": "123456"}),
        ("/account/two-factor/off/", "password", {}),
    ],
)
def test_every_page_that_asks_for_the_password_shares_the_lock_out(lab, page, field, others):
    browser = browser_of(lab.manager)
    for _attempt in range(4):
        assert "password is wrong" in page_text(browser.post(page, {field: "wrong", **others}))
    browser.post(page, {field: "wrong", **others})
    refused = browser.post(page, {field: PASSWORD, **others})
    assert "15 minutes" in refused.context["form"].errors[field][0]
    assert not signs_in("manager")
    assert User.objects.get(username="manager").check_password(PASSWORD)


@pytest.mark.parametrize("by_an_earlier_release", [False, True])
def test_what_archiving_ended_stays_ended(lab, by_an_earlier_release):
    browser, colleague = browser_of(lab.engineer), browser_of(lab.manager)
    api = api_of(lab.engineer)
    link = passwords.invite(lab.admin, lab.engineer, "").link
    if by_an_earlier_release:
        User.objects.filter(pk=lab.engineer.pk).update(archived=True)
    else:
        archive(lab)
        assert lab.engineer.tokens.get().revoked
    assert "has been used" in page_text(browser_of(None).get(link, follow=True))
    archive(lab, False)
    assert (is_let_in(browser), works(api), is_let_in(colleague)) == (False, False, True)
    assert "has been used" in page_text(browser_of(None).get(link, follow=True))
    assert signs_in("engineer")
    follow_link(passwords.invite(lab.admin, User.objects.get(username="engineer"), "").link)
    assert signs_in("engineer", NEW_PASSWORD["new_password1"])


def test_editing_a_user_ends_nothing(lab):
    browser, api = browser_of(lab.engineer), api_of(lab.engineer)
    save_user(lab.admin, lab.engineer, {"post": "Ведущий инженер", "archived": False})
    assert (is_let_in(browser), works(api)) == (True, True)


@pytest.mark.parametrize("way", ["link", "command"])
def test_a_reset_ends_sessions_and_tokens_and_lifts_the_lock_out(lab, monkeypatch, way):
    browser, api, colleagues = browser_of(lab.engineer), api_of(lab.engineer), api_of(lab.manager)
    for _attempt in range(5):
        signs_in("engineer", "wrong")
    if way == "link":
        follow_link(passwords.invite(lab.admin, lab.engineer, "").link)
    else:
        monkeypatch.setattr("getpass.getpass", lambda prompt: "quiet-stairwell-23")
        call_command("changepassword", "Engineer", stdout=StringIO())
    assert (is_let_in(browser), works(api), works(colleagues)) == (False, False, True)
    assert signs_in("engineer", "quiet-stairwell-23")
    assert Change.objects.filter(action=Change.Action.PASSWORD_SET, record_id=lab.engineer.pk)


@pytest.mark.parametrize("revokes", [True, False])
def test_whoever_changes_their_own_password_chooses_about_tokens(lab, revokes):
    browser, elsewhere, api = *(browser_of(lab.engineer) for _each in "ab"), api_of(lab.engineer)
    assert browser.get("/password/").context["form"]["revoke_tokens"].value() is True
    browser.post("/password/", {"old_password": PASSWORD, "revoke_tokens": revokes, **NEW_PASSWORD})
    assert (is_let_in(browser), is_let_in(elsewhere), works(api)) == (True, False, not revokes)


def test_resetting_the_second_factor_signs_the_lost_phone_out(lab):
    secret = pyotp.random_base32()
    recovery_code, *_others = two_factor.switch_on(lab.manager, secret, pyotp.TOTP(secret).now())
    lost_phone, with_only_the_password = browser_of(lab.manager), browser_of(lab.manager)
    lost_phone.post("/sign-in/code/", {"code": recovery_code})
    assert is_let_in(lost_phone)
    browser_of(lab.admin).post(f"/users/{lab.manager.pk}/two-factor/off/")
    assert (is_let_in(lost_phone), is_let_in(with_only_the_password)) == (False, False)
