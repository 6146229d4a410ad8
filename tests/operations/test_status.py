import os
from datetime import UTC, datetime
from io import BytesIO, StringIO
from zipfile import ZipFile

import pytest
from django.core.management import CommandError, call_command
from django.utils import timezone

from labsite.operations import tasks
from protocols.models import Protocol
from tests.factories import browser_of
from tests.reading import page_text
from tests.services.processes import ROOT, Installation

WITHOUT_PANGO = """
import cffi
dlopen = cffi.FFI.dlopen
cffi.FFI.dlopen = lambda ffi, name, *flags: dlopen(ffi, name.replace("pango", "absent"), *flags)
"""


def test_the_page_shows_waiting_and_failed_jobs_and_whether_a_worker_is_alive(lab, settings):
    def text():
        return page_text(browser_of(lab.admin).get("/laboratory/status/"))

    assert "does not answer" in text()
    tasks.sweep()
    assert "worker is running" in text()
    os.utime(settings.DATA_DIR / "heartbeat", (0, 0))
    assert "does not answer" in text()

    failed, _waiting = lab.approve(), lab.approve()
    Protocol.objects.filter(pk=failed.pk).update(render_error="OSError: No space left")
    assert "PDFs 2 Letters 0" in text()
    assert f"{failed.number} OSError: No space left" in text()


def test_only_a_whole_backup_succeeds_and_is_shown_as_the_last(lab, tmp_path, monkeypatch):
    def set_clock(day):
        monkeypatch.setattr(timezone, "now", lambda: datetime(2030, 1, day, 9, tzinfo=UTC))

    def is_shown(text):
        pages = [browser_of(lab.admin).get(path) for path in ("/", "/laboratory/status/")]
        return [text in page_text(page) for page in pages]

    lab.configure(time_zone="Europe/Moscow")
    (tmp_path / "secret-key").write_text("key")
    lab.upload(lab.create_draft(), "a;b")
    (stored,) = (each for each in (tmp_path / "files").rglob("*") if each.is_file())
    assert is_shown("No backup has been made") == [True, True]
    set_clock(1)
    call_command("backup", tmp_path / "whole.zip")
    assert is_shown("Make a new one") == [False, False]

    set_clock(9)
    for word, damage in (("altered", lambda: stored.write_text("c;d")), ("missing", stored.unlink)):
        damage()
        with pytest.raises(CommandError, match="incomplete"):
            call_command("backup", tmp_path / word, stderr=(told := StringIO()))
        assert (stored.name in told.getvalue(), word in told.getvalue()) == (True, True)
        assert (tmp_path / word).exists()
    assert is_shown("Last good backup: 01.01.2030 12:00. Make a new one") == [True, True]
    assert "backup" not in page_text(browser_of(lab.engineer).get("/"))


def test_a_backup_to_standard_output_is_the_archive_and_nothing_else(lab, tmp_path, capsysbinary):
    (tmp_path / "secret-key").write_text("key")
    call_command("backup", "-")
    written = capsysbinary.readouterr().out
    assert ZipFile(BytesIO(written)).read("data/secret-key") == b"key"
    assert (written[:4], written[-22:-18]) == (b"PK\3\4", b"PK\5\6")  # ZIP's first and last records


def test_a_missing_pango_or_font_is_told_with_what_to_install(tmp_path):
    (tmp_path / "sitecustomize.py").write_text(WITHOUT_PANGO)
    (tmp_path / "fonts.conf").write_text("<fontconfig/>")
    for lacking, package in (
        ({"PYTHONPATH": f"{tmp_path}:{ROOT}"}, "libpango-1.0-0"),
        ({"FONTCONFIG_FILE": str(tmp_path / "fonts.conf")}, "fonts-liberation"),
    ):
        refused = Installation(tmp_path / "data", **lacking).run("demo", check=False)
        assert (refused.returncode, "Traceback" in refused.stderr) == (1, False)
        assert f"apt-get install {package}" in refused.stderr
