import os

import pytest
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import Error as DatabaseError
from django.db import connection, transaction

from labsite.audit.unlogged_files import removing_unlogged_files
from tests.factories import browser_of
from tests.full_disk import files_in, no_space, overfill_the_database

pytestmark = pytest.mark.both_databases


def test_only_the_files_of_the_transaction_that_was_rolled_back_are_removed(lab, tmp_path):
    measurement = lab.create_draft()
    with pytest.raises(DatabaseError), removing_unlogged_files():  # noqa: PT012
        photo, table = lab.attach(measurement), lab.upload(measurement, "LAeq\n40")
        with transaction.atomic():
            lab.attach(measurement, name="second.jpg")
            overfill_the_database()
    kept = [*photo.file_hashes(), table.original.name, table.arrays.name]
    assert files_in(tmp_path / "files") == sorted(kept)


def test_an_upload_whose_second_file_did_not_fit_keeps_neither(lab, tmp_path, monkeypatch):
    flushes = iter([os.fsync, os.fsync, no_space])  # a file takes two
    monkeypatch.setattr(os, "fsync", lambda descriptor: next(flushes)(descriptor))
    chosen = [SimpleUploadedFile(name, b"LAeq\n40") for name in ("day.csv", "night.csv")]
    page = f"/measurements/{lab.create_draft().pk}/import/"
    answer = browser_of(lab.engineer).post(page, {"upload": "", "chosen": chosen})
    assert (answer.status_code, files_in(tmp_path / "files")) == (503, [])


def test_a_file_stays_if_the_link_broke_since_its_commit_may_yet_succeed(committed, tmp_path):
    with removing_unlogged_files():
        default_storage.save("protocols/1.pdf", ContentFile(b"%PDF-"))
        connection.close()
    assert files_in(tmp_path) == ["files/protocols/1.pdf"]
