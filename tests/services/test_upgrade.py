"""The backup of release 1.0.0, which had neither rooms nor visits, on both databases."""

import json
import zipfile
from contextlib import ExitStack
from datetime import datetime

import pytest

from tests.services.processes import ROOT, Installation, postgresql

ARCHIVE = ROOT / "tests/releases/1.0.0.zip"
LINKS = {"staff": "user", "instruments": "instrument", "points": "point", "limits": "limit"}
# A migration that logs a change raises the version, and the search text was never in the API.
NOT_COMPARED = {"version", "search_text"}
ASK = """
import json
from django.conf import settings
from labsite.accounts.models import User
from tests.factories import api_of, browser_of

settings.ALLOWED_HOSTS.append("testserver")
manager = User.objects.get(username="manager")
api, browser = api_of(manager), browser_of(manager, "ru")
found = {
    kind: {pk: api.get(f"/api/v1/{kind}/{pk}/").json() for pk in ids}
    for kind, ids in %r.items()
}
pages = [f"/measurements/{pk}/history/" for pk in found["measurements"]]
pages += [f"/points/{pk}/" for pk in found["points"]]
pages += {f"/projects/{each['project']}/" for each in found["measurements"].values()}
print(json.dumps(found | {"pages": {path: browser.get(path).status_code for path in pages}}))
"""


def rows_of(table):
    with zipfile.ZipFile(ARCHIVE) as zipped:
        columns, *rows = map(json.loads, zipped.open(f"tables/{table}.jsonl"))
    names = [column.removesuffix("_id") for column in columns]
    return [dict(zip(names, row, strict=True)) for row in rows]


def old_measurements():
    measurements = rows_of("measurements.measurement")
    for name, other in LINKS.items():
        links = rows_of(f"measurements.measurement_{name}")
        for each in measurements:
            each[name] = [link[other] for link in links if link["measurement"] == each["id"]]
    return measurements


def comparable(name, value):
    if name in LINKS:
        return sorted(value)
    return datetime.fromisoformat(value) if name.endswith("_at") and value else value


@pytest.fixture(params=["sqlite", "postgresql"])
def installation(request, tmp_path):
    with ExitStack() as stack:
        url = stack.enter_context(postgresql()).url if request.param == "postgresql" else ""
        yield Installation(tmp_path, DATABASE_URL=url)


def test_points_and_measurements_answer_as_they_did(installation):
    installation.run("restore", ARCHIVE)
    assert "All is intact" in installation.run("check_integrity").stdout

    old = {"points": rows_of("projects.point"), "measurements": old_measurements()}
    ids = {kind: [row["id"] for row in rows] for kind, rows in old.items()}
    new = json.loads(installation.script(ASK % ids))
    for kind, rows in old.items():
        for row in rows:
            names, answer = row.keys() - NOT_COMPARED, new[kind][str(row["id"])]
            assert {name: comparable(name, answer[name]) for name in names} == {
                name: comparable(name, row[name]) for name in names
            }
    visits = [each["visits"] for each in new["measurements"].values()]
    assert {len(each) for each in visits} == {1}
    assert len({each[0] for each in visits}) == len(visits)
    assert all(each["in_room"] for each in new["points"].values() if each["location"] == "room")
    assert set(new["pages"].values()) == {200}, new["pages"]
