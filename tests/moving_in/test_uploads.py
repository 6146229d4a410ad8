"""An upload's limits, and that nothing of it stays behind."""

import os
import time
from zipfile import ZIP_BZIP2

import pytest

from labsite.accounts.models import Client
from labsite.audit import batches, unlogged_files
from protocols.models import ExternalProtocol
from protocols.moving_in import services, unpacking, waiting
from protocols.moving_in.rows import MOST_PROTOCOLS
from tests.external.entering import enter_external
from tests.factories import browser_of
from tests.full_disk import files_in, no_space
from tests.moving_in.sending import PAGE, answers_of, check, pdf, zipped

TABLE = "№;Дата;Заказчик\n1;15.01.2024;Ёлка\n2;15.01.2024;Ёлка"
ARCHIVE = zipped(["1.pdf", "2.pdf"])


@pytest.fixture
def manager(lab):
    return browser_of(lab.manager)


def a_day_later(tmp_path):
    for folder in (tmp_path / "moving-in").iterdir():
        os.utime(folder, (time.time() - 25 * 3600,) * 2)
    waiting.remove_old_uploads()


@pytest.mark.parametrize(
    ("archive", "refusal"),
    [
        (ARCHIVE[:-30], "old.zip cannot be unpacked"),
        (zipped(["1.pdf"], 0).replace(b"made", b"mode"), "1.pdf cannot be unpacked"),
        (zipped(["1.pdf"], ZIP_BZIP2), "Make an ordinary ZIP"),
        (zipped(["1.docx"]), "There is no PDF here"),
        (zipped(["1.pdf", "2.pdf", "3.pdf"]), "at most 2 files"),
        (zipped([f"{n}{'x' * 60_000}/" for n in range(80)]), "at most 2 files"),
        (zipped({"1.pdf": pdf(1) + bytes(2**20)}), "more than 1 MB"),
    ],
    ids=["cut", "spoilt", "method", "no PDF", "many", "long contents", "large"],
)
def test_a_bad_zip_is_refused_and_not_kept(manager, tmp_path, monkeypatch, archive, refusal):
    monkeypatch.setattr(unpacking, "MOST_FILES", 2)
    monkeypatch.setattr(unpacking, "LARGEST_UNPACKED", 1)

    form = check(manager, TABLE, archive)

    assert refusal in form.errors["pdfs"][0]
    assert form["table"].value() == TABLE
    assert files_in(tmp_path / "moving-in") == []


def test_too_many_rows_or_bytes_are_refused(manager):
    assert "at most 2000" in str(check(manager, TABLE + "\n3" * (MOST_PROTOCOLS - 1)).errors)
    answer = manager.post(PAGE, {"table": TABLE}, CONTENT_LENGTH=str(1001 * 2**20))
    assert (answer.status_code, "at most 1000 MB" in answer.text) == (413, True)


def test_an_upload_is_its_senders_and_waits_a_day(lab, manager, tmp_path):
    check(manager, TABLE, ARCHIVE)
    answers = answers_of(check(manager, TABLE, ARCHIVE))
    colleague = browser_of(lab.create_user("colleague", is_manager=True, post="Начальник"))

    waiting.remove_old_uploads()
    assert len(list((tmp_path / "moving-in").iterdir())) == 1
    assert "no longer kept" in colleague.post(PAGE, answers).text

    a_day_later(tmp_path)
    assert files_in(tmp_path / "moving-in") == []
    assert "no longer kept" in manager.post(PAGE, answers).text


@pytest.mark.both_databases
def test_a_full_disk_leaves_nothing_and_the_same_page_works_later(lab, manager, tmp_path):
    others = [enter_external(lab, pdf(number)).original.name for number in range(3)]
    answers = answers_of(check(manager, TABLE, ARCHIVE))

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(batches, "_store_entries", no_space)
        assert manager.post(PAGE, answers).status_code == 503

    assert (ExternalProtocol.objects.count(), Client.objects.count()) == (3, 1)
    assert files_in(tmp_path / "files") == sorted(others)
    assert manager.post(PAGE, answers).status_code == 302
    unlogged_files.remove_unlogged(others[:1])  # far from the log's end
    assert len(files_in(tmp_path / "files")) == 5


def test_what_a_killed_server_stored_goes_with_the_upload(lab, manager, tmp_path):
    upload = waiting.kept_upload(lab.manager, check(manager, TABLE, ARCHIVE)["kept"].value())
    left = upload.store(upload.pdfs[0])
    assert files_in(tmp_path / "files") == [left.name]

    a_day_later(tmp_path)

    assert files_in(tmp_path / "files") == []


def test_a_number_taken_while_the_files_are_stored_stops_all(lab, manager, tmp_path, monkeypatch):
    answers, write = answers_of(check(manager, TABLE, ARCHIVE)), services.write_in_bulk

    def overtaken(*arguments):
        enter_external(lab, None, number="02")
        return write(*arguments)

    monkeypatch.setattr(services, "write_in_bulk", overtaken)

    assert "the records have just changed" in manager.post(PAGE, answers).text
    assert (ExternalProtocol.objects.count(), files_in(tmp_path / "files")) == (1, [])
