"""A release's `labsite serve` for `big_job`, and the people who call it over HTTP."""

import http.client
import json
import shutil
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path
from typing import Any, Self
from urllib.parse import urlencode, urlsplit
from uuid import uuid4

import psycopg2

from benchmarks.releases import Release
from tests.services.processes import Installation
from tests.services.production import Production

PATIENCE = 900  # seconds; far above the usual 30, so that a wait is measured to its end
_CSRF_TOKEN = "a" * 32


class Refused(Exception):
    """The server's answer was an error."""


@dataclass(frozen=True)
class Data:
    """A data folder, and with it on PostgreSQL a database of the folder's name."""

    folder: Path
    cluster_url: str = ""

    @property
    def url(self) -> str:
        return self.cluster_url and f"{self.cluster_url.rpartition('/')[0]}/{self.folder.name}"

    def set_up(self, release: Release) -> dict[str, Any]:
        """Make the laboratory, and return the ids and credentials that its people need."""
        self._create_database()
        settings = {
            "DJANGO_SETTINGS_MODULE": "labsite.settings",
            "LABSITE_DATA_DIR": str(self.folder),
            "DATABASE_URL": self.url,
        }
        return json.loads(release.run("set_up_big_job", **settings))

    def copy(self) -> Self:
        twin = replace(self, folder=self.folder.with_name(f"{self.folder.name}_copy"))
        shutil.copytree(self.folder, twin.folder)
        twin._create_database(like=self.folder.name)
        return twin

    def _create_database(self, like: str = "template1") -> None:
        if self.cluster_url:
            with closing(psycopg2.connect(self.cluster_url)) as link:
                link.autocommit = True
                link.cursor().execute(f"CREATE DATABASE {self.folder.name} TEMPLATE {like}")


@dataclass
class Site:
    address: str
    server_id: int
    known: dict[str, Any]

    def __post_init__(self) -> None:
        self._levels = (20 + step % 400 / 10 for step in count())

    def ask(
        self, who: str, method: str, path: str, body: bytes | None = None, kind: str = ""
    ) -> bytes:
        person = self.known[who]
        headers = {
            "Authorization": f"Token {person['token']}",
            "Cookie": f"sessionid={person['session']}; csrftoken={_CSRF_TOKEN}",
            "X-CSRFToken": _CSRF_TOKEN,
            "Content-Type": kind or "application/json",
            "Accept-Language": "en",
        }
        with closing(http.client.HTTPConnection(self.address, timeout=PATIENCE)) as server:
            server.request(method, path, body, headers)
            answer = server.getresponse()
            content = answer.read()
        if answer.status >= 400:
            raise Refused(f"{method} {path}: {answer.status} {content[:2000].decode()}")
        return content

    def api(self, method: str, route: str, data: Any = None, who: str = "engineer") -> Any:
        body = None if data is None else json.dumps(data).encode()
        return json.loads(self.ask(who, method, f"/api/v1/{route}", body))

    def send_form(self, path: str, answers: dict[str, Any]) -> str:
        """Return the page that comes back; nothing if the form was accepted."""
        body, kind = urlencode(answers).encode(), "application/x-www-form-urlencoded"
        return self.ask("engineer", "POST", path, body, kind).decode()

    def upload(self, measurement_id: int, table: str) -> Any:
        part = "--part\r\nContent-Disposition: form-data; name={}\r\n\r\n{}\r\n"
        parts = part.format('"measurement"', measurement_id)
        parts += part.format('"original"; filename="readings.txt"', table)
        body, kind = f"{parts}--part--\r\n".encode(), "multipart/form-data; boundary=part"
        return json.loads(self.ask("engineer", "POST", "/api/v1/meter-files/", body, kind))

    def save_a_cell(self) -> None:
        """As a colleague does in another project, with a new figure each time."""
        known, text = self.known["colleague"], f"{next(self._levels):.1f}"
        cell = {"sheet": known["sheet"], "role": "source", "position": 1, "column": "levels.LAeq"}
        edit = {**cell, "label": "LAeq", "text": text, "was": known["cell"]}
        batch = json.dumps({"id": uuid4().hex, "user": known["id"], "cells": [edit]}).encode()
        answer = self.ask("colleague", "POST", f"/measurements/{known['draft']}/cells/", batch)
        (outcome,) = json.loads(answer)["cells"]
        if outcome["error"] or outcome["conflict"]:
            raise Refused(f"The cell was not saved: {outcome}")
        known["cell"] = outcome["stored"]

    def download(self) -> None:
        path = f"/protocols/{self.known['client']['protocol']}/pdf/"
        if not self.ask("client", "GET", path).startswith(b"%PDF"):
            raise Refused("The download is no PDF")

    def _processes(self) -> list[Path]:
        children = Path(f"/proc/{self.server_id}/task/{self.server_id}/children").read_text()
        return [Path("/proc", each) for each in (str(self.server_id), *children.split())]

    def forget_peaks(self) -> None:
        for process in self._processes():
            (process / "clear_refs").write_text("5")

    def peaks(self) -> list[int]:
        """Return each process's peak of resident memory in MB, the master's first."""
        statuses = ((process / "status").read_text() for process in self._processes())
        return [int(each.partition("VmHWM:")[2].split()[0]) // 1024 for each in statuses]


@contextmanager
def serving(release: Release, data: Data, known: dict[str, Any]) -> Iterator[Site]:
    """On PostgreSQL it has its several processes, but no Redis, and so prints no PDF."""
    settings = {"PYTHONPATH": str(release.source), "LABSITE_DATABASE_SECONDS": str(PATIENCE)}
    installation = (
        Production(data.folder, data.url, **settings)
        if data.url
        else Installation(data.folder, **settings)
    )
    with installation.serving() as url:
        site = Site(urlsplit(url).netloc, installation.web.pid, known)
        for _time in range(4):  # a process's first answer is slow
            site.save_a_cell()
            site.download()
        yield site
