"""`labsite serve` at a Cyrillic address: with callers on bad lines, and behind Caddy."""

import http.client
import json
import re
import socket
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, suppress
from urllib.parse import urlencode

import pytest

from tests.services.caddy import adapted, caddy, issuers_in
from tests.services.processes import PASSWORD, Installation, free_port
from tests.services.production import SERVICES

NAME, PUNYCODE = "пример.рф", "xn--e1afmkfd.xn--p1ai"
SILENCE = 2  # seconds
MEGABYTE = 1 << 20


class Site:
    def __init__(self, port, token, log):
        self.port, self.log = port, log
        self.headers = {
            "X-Forwarded-Proto": "https",
            "Authorization": f"Token {token}",
            "Content-Type": "application/json",
        }

    def connect(self):
        return http.client.HTTPConnection("127.0.0.1", self.port, timeout=30)

    def call(self, method, route, body=None, **headers):
        """A body that is a list goes in chunks."""
        with closing(self.connect()) as connection:
            connection.request(method, f"/api/v1/{route}", body, self.headers | headers)
            response = connection.getresponse()
            return response.status, json.load(response)

    def begin(self, path, length, start=b"", **headers):
        connection = self.connect()
        connection.request("POST", path, start, self.headers | headers | {"Content-Length": length})
        return connection

    def clients(self):
        return [each["name"] for each in self.call("GET", "clients/")[1]["results"]]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    installation = Installation(
        tmp_path_factory.mktemp("site"),
        LABSITE_URL=f"https://{NAME}",
        LABSITE_CALLER_SECONDS=str(SILENCE),
    )
    token = installation.set_up("print(create_token(lab.engineer))").strip()
    with installation.serving() as url:
        yield Site(int(url.rpartition(":")[2]), token, installation.folder / "web.log")


def is_dropped(line):
    with suppress(ConnectionError):
        return line.recv(1) == b""
    return True


def test_fifty_crawling_uploads_hold_up_nobody_and_only_the_silent_are_dropped(site):
    with ExitStack() as stack, ThreadPoolExecutor() as pool:
        uploads = [
            stack.enter_context(closing(site.begin("/api/v1/clients/", 1000))) for _ in range(51)
        ]
        half_a_heading = stack.enter_context(socket.create_connection(("127.0.0.1", site.port), 30))
        half_a_heading.sendall(b"GET /heal")
        other = pool.submit(site.call, "POST", "clients/", b'{"name": "Other"}')
        sent = 0
        while not other.done():
            for upload in uploads:
                upload.send(b" ")
            sent += 1
            time.sleep(0.1)
        assert other.result()[0] == 201

        live, *silent = uploads
        for _byte in range(12):  # for longer than a caller may be silent
            live.send(b" ")
            time.sleep(SILENCE / 10)
        live.send(b'{"name": "Slow"}'.ljust(1000 - sent - 12))
        assert live.getresponse().status == 201
        assert all(is_dropped(line) for line in [half_a_heading, *(each.sock for each in silent)])
    assert "Traceback" not in site.log.read_text()


def test_uploads_that_are_too_large_are_refused_unsent_and_may_then_stall(site):
    """Gunicorn's main loop would wait two seconds for each of these to hang up."""
    with ExitStack() as stack:
        lines = []
        for _upload in range(50):
            upload = site.begin("/api/v1/clients/", 11 * MEGABYTE, Connection="close")
            lines.append(stack.enter_context(upload.sock.dup()))
            stack.callback(upload.close)
        assert {line.recv(12) for line in lines} == {b"HTTP/1.1 413"}
        assert site.call("GET", "clients/")[0] == 200


def test_a_body_that_is_cut_short_is_not_applied(site):
    form = {"Content-Type": "application/x-www-form-urlencoded"}
    with closing(site.begin("/api/v1/clients/", 20, b"name=Cut", **form)) as upload:
        upload.sock.shutdown(socket.SHUT_WR)
        assert is_dropped(upload.sock)
    assert "Cut" not in site.clients()


def test_a_chunked_body_is_applied_or_else_refused(site):
    route = f"clients/{site.call('POST', 'clients/', json.dumps({'name': 'Old'}))[1]['id']}/"
    assert site.call("PATCH", route, [b'{"name": ', b'"Chunked"}'])[1]["name"] == "Chunked"
    long = [b'{"name": "Long"}'.ljust(10 * MEGABYTE + 1)]
    status, answer = site.call("PATCH", route, long)
    assert (status, "Content-Length" in answer["detail"]) == (411, True)
    assert site.call("GET", route)[1]["name"] == "Chunked"


def test_a_user_signs_in_through_caddy_at_a_cyrillic_name(site, tmp_path):
    with caddy(tmp_path, PUNYCODE, site.port) as proxy, closing(proxy.connect(PUNYCODE)) as browser:
        browser.request("GET", "/sign-in/")
        page = browser.getresponse()
        assert (page.status, "Strict-Transport-Security" in page.headers) == (200, True)
        token = re.search(r'csrfmiddlewaretoken" value="(\w+)', page.read().decode())[1]
        answers = {"csrfmiddlewaretoken": token, "username": "engineer", "password": PASSWORD}
        headers = {
            "Origin": f"https://{PUNYCODE}",
            "Cookie": page.headers["Set-Cookie"].partition(";")[0],
            "Content-Type": "application/x-www-form-urlencoded",
        }
        browser.request("POST", "/sign-in/", urlencode(answers), headers)
        signed_in = browser.getresponse()
        assert (signed_in.status, signed_in.headers["Location"]) == (302, "/")

        with closing(http.client.HTTPConnection("127.0.0.1", proxy.http_port)) as plain:
            plain.request("GET", "/sign-in/", headers={"Host": PUNYCODE})
            assert plain.getresponse().headers["Location"] == f"https://{PUNYCODE}/sign-in/"


def test_caddy_serves_an_ip_address_that_is_not_its_own_and_logs_no_link(tmp_path):
    """In a container, the machine's address is not the one that Caddy listens on."""
    with (
        caddy(tmp_path, "127.0.0.2", web_port=free_port()) as proxy,
        closing(proxy.connect("127.0.0.2")) as browser,
    ):
        browser.request("GET", "/set-up/secret/", headers={"Referer": "/set-up/secret/"})
        assert browser.getresponse().status == 502
    log = (tmp_path / "caddy.log").read_text()
    assert ("502" in log, "secret" in log) == (True, False)


def test_by_default_the_compose_file_has_caddy_ask_for_a_public_certificate(tmp_path):
    variable = SERVICES["caddy"]["environment"]["LABSITE_CERTIFICATES"]
    default = re.fullmatch(r"\$\{LABSITE_CERTIFICATES:-(\w+)\}", variable)[1]
    assert issuers_in(adapted(tmp_path, "lab.example.org", default)) == {"acme"}
