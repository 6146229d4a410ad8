"""What a backup holds, and what it leaves behind when it fails."""

import errno
import zipfile

import pytest
from django.apps import apps
from django.core.management import CommandError, call_command

from labsite.operations.backup import archive, making


def test_a_backup_holds_every_table_of_ours():
    ours = {
        model._meta.label_lower
        for model in apps.get_models(include_auto_created=True)
        if model._meta.app_config.name.startswith(("labsite.", "protocols"))
    }
    assert {label for label in ours if label.partition(".")[0] not in archive.APPS} == set()


def test_a_backup_that_meets_a_full_disk_says_so_and_leaves_nothing(lab, tmp_path, monkeypatch):
    def fill(*_arguments):
        raise OSError(errno.ENOSPC, "No space left on device")

    (folder := tmp_path / "backups").mkdir()
    (folder / ".lab.zip-a1b2c3_d").write_text("of a backup that was killed")
    monkeypatch.setattr(making, "_write_table", fill)
    with pytest.raises(CommandError, match=r"disk is full.*lab\.zip was not written"):
        call_command("backup", folder / "lab.zip")
    assert list(folder.iterdir()) == []


def test_a_backup_holds_the_scope_and_the_authorisations(lab, tmp_path):
    making.back_up(tmp_path / "lab.zip")
    tables = {f"tables/accreditation.{name}.jsonl" for name in ("scopeentry", "authorisation")}
    with zipfile.ZipFile(tmp_path / "lab.zip") as zipped:
        assert tables <= set(zipped.namelist())
