import logging
import re
from pathlib import Path

import pytest
from django.core.files.base import ContentFile
from django.test import RequestFactory
from django.utils import timezone

from labsite.accounts import rates
from labsite.core.logs import Formatter
from tests.factories import PASSWORD, api_of, browser_of
from tests.reading import page_text
from tests.services.processes import Installation

MEGABYTE = 1 << 20


@pytest.fixture
def one_minute(monkeypatch):
    now = timezone.now()
    monkeypatch.setattr(timezone, "now", lambda: now)


def test_the_deployment_check_is_clean_behind_https(tmp_path):
    installation = Installation(tmp_path, LABSITE_URL="https://lab.example.org")
    assert "no issues" in installation.run("check", "--deploy", "--fail-level", "WARNING").stdout


def test_no_script_may_be_inline_and_none_is(lab):
    policy = browser_of(None).get("/sign-in/")["Content-Security-Policy"]
    assert ("default-src 'self'" in policy, "unsafe" in policy) == (True, False)
    templates = list((Path(__file__).parents[1] / "templates").rglob("*.html"))
    inline = re.compile(r"<script(?![^>]* src=)|<style| on[a-z]+=| style=")
    assert templates
    assert [each.name for each in templates if inline.search(each.read_text())] == []


def test_an_upload_is_only_ever_a_download(lab):
    file = lab.upload(lab.create_draft(), "<script>alert(1)</script>", "page.html")
    response = browser_of(lab.engineer).get(f"/meter-files/{file.pk}/")
    assert response["Content-Disposition"].startswith("attachment")
    assert response["Content-Type"] == "application/octet-stream"
    assert response["X-Content-Type-Options"] == "nosniff"


def test_a_request_that_is_too_large_is_refused_unread(lab):
    def status(caller, path, megabytes, **sent):
        return caller.post(path, CONTENT_LENGTH=str(megabytes * MEGABYTE + 1), **sent).status_code

    file = {"data": {"chosen": ContentFile(b"x", "a.csv")}}
    importing = f"/measurements/{lab.create_draft().pk}/import/"
    assert status(api_of(lab.engineer), "/api/v1/calculate/", 10, data={"a": 1}) == 413
    assert status(browser_of(None), "/sign-in/", 10, **file) == 413
    assert status(browser_of(None), "/verify/x/", 100, **file) == 413
    assert status(browser_of(lab.admin), "/laboratory/", 100, **file) == 413
    assert status(browser_of(lab.engineer), importing, 2048, **file) == 413
    assert status(browser_of(None), importing, 1000, **file) == 302


@pytest.mark.usefixtures("one_minute")
@pytest.mark.parametrize(
    ("path", "most"), [("/sign-in/", 60), ("/password/reset/", 5), ("/verify/x/", 60)]
)
def test_rates_by_address(lab, path, most):
    def status(address, **headers):
        return browser_of(None).post(path, REMOTE_ADDR=address, headers=headers).status_code

    assert 429 not in [status("192.0.2.1") for _request in range(most)]
    assert status("192.0.2.1", X_Forwarded_For="192.0.2.9") == 429
    assert status("192.0.2.2") != 429


def test_behind_the_proxy_only_its_own_word_for_the_address_counts(settings):
    settings.SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    request = RequestFactory().get("/", headers={"X-Forwarded-For": "192.0.2.7, 192.0.2.8"})
    assert rates._address_of(request) == "192.0.2.8"


@pytest.mark.usefixtures("one_minute")
def test_the_rate_of_password_confirmations(lab):
    path = f"/protocols/{lab.submit().pk}/approve/"
    assert all(rates.CONFIRMATIONS.admits(lab.manager.pk) for _time in range(120))
    refused = browser_of(lab.manager).post(path, {"password": PASSWORD})
    assert "Too many requests" in page_text(refused)


def test_logs_hold_no_secrets(lab, caplog):
    with caplog.at_level(logging.INFO):
        browser_of(None).post("/sign-in/", {"username": "typed-secret", "password": "secret"})
        logging.error(
            "/password/set/MQ/secret/ /set-up/secret/ /verify/secret/ redis://:secret@host"
        )
    lines = [Formatter().format(record) for record in caplog.records]
    assert lines[-1].endswith(
        "ERROR root: /password/set/MQ/***/ /set-up/***/ /verify/***/ redis://:***@host"
    )
    assert "refused for an unknown name" in "".join(lines)
    assert "secret" not in "".join(lines)
