"""Each archive here was made by a release, from its made-up demo. Every later one must open it.

The keys in them were generated for that demo, and protect nothing.
"""

import hashlib
import json
import re
import shutil
import zipfile
from pathlib import Path

import pytest

from protocols.sealing.verification import open_sealed, wrong_results
from tests.services.processes import Installation

ARCHIVES = sorted(Path(__file__).parent.glob("*.zip"))
FLAGGED = {"1.0.0": ["6"]}  # its sound power claims grade 2 from five microphone positions
FORMATS = {"1.0.0": 1, "1.1.0": 2, "1.2.0": 2}  # of the snapshots
NO_ATTACHMENTS = {"1.2.0": ""}  # the form of its plot leaves out an empty item
OPEN_EVERY_PAGE = """
from django.conf import settings
from labsite.accounts.models import User
from tests.factories import browser_of
from tests.routes import paths_of, all_routes

settings.ALLOWED_HOSTS.append("testserver")
browser = browser_of(User.objects.get(username="manager"))
pages = "protocol measurement measurement-history measurement-import plan signature verification"
pages += " protocol-part protocol-changes protocol-document protocol-workbook"
for name, pattern in all_routes():
    if name in pages.split():
        print(*(browser.get(path).status_code for path in paths_of(name, pattern)))
"""
CHECK_THE_WAITING = """
from protocols.models import Protocol
from protocols.services.sign_off import since_submission

print(*(since_submission(each).stands for each in Protocol.objects.filter(status="submitted")))
"""
CARRY_ON = "from tests.releases.carry_on import carry_on; carry_on()"


def test_each_release_has_its_archive():
    assert [each.stem for each in ARCHIVES] == list(FORMATS)


@pytest.fixture(scope="module", params=ARCHIVES, ids=lambda path: path.stem)
def archive(request):
    return request.param


@pytest.fixture(scope="module")
def restored(archive, tmp_path_factory):
    folder = tmp_path_factory.mktemp("restored")
    Installation(folder).run("restore", archive)
    return folder


@pytest.fixture
def installation(restored, tmp_path):
    return Installation(shutil.copytree(restored, tmp_path, dirs_exist_ok=True))


def test_a_releases_backup_restores_whole(archive, installation, tmp_path):
    assert "All is intact" in installation.run("check_integrity").stdout
    rechecked = installation.run("recheck", check=False)
    assert "rechecked by release" in rechecked.stdout + rechecked.stderr
    assert re.findall(r"^Protocol № (\d+)/", rechecked.stdout, re.M) == FLAGGED.get(
        archive.stem, []
    )
    assert "→" not in rechecked.stdout
    assert installation.script(CHECK_THE_WAITING).split() == ["True"]
    assert set(installation.script(OPEN_EVERY_PAGE).split()) == {"200"}

    with zipfile.ZipFile(archive) as zipped:
        columns, *rows = map(json.loads, zipped.open("tables/protocols.protocol.jsonl"))
    issued = [each for row in rows if (each := dict(zip(columns, row, strict=True)))["pdf"]]
    assert {each["status"] for each in issued} == {"issued", "superseded", "withdrawn"}
    for protocol in issued:
        pdf = (tmp_path / "files" / protocol["pdf"]).read_bytes()
        assert hashlib.sha256(pdf).hexdigest() == protocol["sha256"]
        assert wrong_results(open_sealed(pdf).facts) == []


def test_a_releases_protocols_print_with_all_that_they_had(installation):
    script = "from tests.releases.reprint import lost; print(list(lost()))"
    assert installation.script(script).strip() == "[]"


def test_a_releases_protocols_can_be_approved_and_amended(archive, installation, tmp_path):
    done = json.loads(installation.script(CARRY_ON).splitlines()[-1])
    assert done["statuses"] == ["issued", "superseded", "issued"]
    assert done["formats"] == [FORMATS[archive.stem]] * 2 + [2]
    ((old, new),) = done["differences"]
    assert old == NO_ATTACHMENTS.get(archive.stem, "Приложений нет.")
    assert new == "Уточнено по письму заказчика"
    assert done["reported"] == [True] * 16  # two modes, each with LWA and seven octaves
    assert done["records"] == ["%PDF-"] * 2
    for name in done["files"]:
        installation.run("verify", tmp_path / "files" / name)
    assert "All is intact" in installation.run("check_integrity").stdout


AMEND_KEEPING_ITS_LIMITS = """
from labsite.accounts.models import User
from protocols.models import Protocol
from protocols.services import corrections, submission

engineer = User.objects.get(username="engineer")
issued = Protocol.objects.filter(method="noise", status="issued").order_by("pk")
old = next(each for each in issued if each.can_be_amended and each.facts.limits)
corrections.amend(engineer, old, "A misspelt address", keep=True)
new = submission.submit(engineer, old.measurement)
print(new.supersedes == old, new.facts.limits == old.facts.limits)
"""


def test_a_releases_protocol_is_amended_with_the_limits_that_it_had(installation):
    assert installation.script(AMEND_KEEPING_ITS_LIMITS).split() == ["True", "True"]
