"""The register as a ZIP."""

import hashlib
import tempfile
from datetime import UTC, date, datetime
from io import BytesIO
from pathlib import Path
from zipfile import ZipFile

import pytest
from python_calamine import load_workbook

from labsite.audit.models import Change
from labsite.audit.noted_entries import enter_noted
from protocols.external.services import withdraw
from protocols.models import ExternalProtocol
from tests.core.holding import lock_held
from tests.external.entering import PDF, enter_external
from tests.factories import Lab, browser_of
from tests.reading import bytes_of

pytestmark = pytest.mark.both_databases

REGISTER = "Register of protocols.xlsx"


def unpacked(user, language="en", **asked):
    archive = ZipFile(BytesIO(browser_of(user, language).get("/protocols/zip/", asked).getvalue()))
    return {each.filename: archive.read(each) for each in archive.infolist()}


def rows_in(files):
    headings, *rows = load_workbook(BytesIO(files[REGISTER])).get_sheet_by_index(0).to_python()
    return {row[0]: dict(zip(headings, row, strict=True)) for row in rows}


def downloaded():
    logged = Change.objects.filter(action="downloaded").order_by("id")
    return list(logged.values_list("record_id", flat=True))


def test_each_pdf_comes_byte_for_byte_and_the_register_says_what_became_of_it(lab):
    own, draft = lab.issue(), lab.submit()
    old = enter_external(lab, PDF + b"old", number="1/2019", issue_date=date(2019, 3, 4))
    new = enter_external(lab, PDF + b"new", number="Ш-2", supersedes=old, replace_reason="Описка")
    withdraw(lab.manager, new, "=СУММ(1)")
    late_evening = datetime(2025, 3, 1, 22, tzinfo=UTC)  # the next day in Moscow
    ExternalProtocol.objects.filter(pk=new.pk).update(withdrawn_at=late_evening)
    enter_external(lab, None, number="3/2019", subject="<r>&</r>")

    files = unpacked(lab.engineer)
    rows, own_name = rows_in(files), f"Protocol 1-{own.year}.pdf"
    del files[REGISTER]
    assert files == {
        f"PDF/{own_name}": bytes_of(own),
        "PDF/Protocol 1-2019 (replaced).pdf": PDF + b"old",
        "PDF/Protocol Ш-2 (withdrawn).pdf": PDF + b"new",
    }
    assert rows["1/2019"] == {
        **{"№": "1/2019", "Date of issue": date(2019, 3, 4), "Status": "Replaced"},
        **{"Client": "Заказчик", "Tax number": "", "What was tested": "Вибрация", "Address": ""},
        **{"Conclusion": "", "Approved by": "", "Origin": "Made elsewhere"},
        "File": "Protocol 1-2019 (replaced).pdf",
        "SHA-256": hashlib.sha256(PDF + b"old").hexdigest(),
        **{"Replaced by": "Ш-2", "Withdrawn on": "", "Reason for withdrawing": "", "Note": ""},
    }
    assert [rows["Ш-2"][each] for each in ("Withdrawn on", "Reason for withdrawing")] == [
        date(2025, 3, 2),
        "=СУММ(1)",
    ]
    assert [rows[own.number][each] for each in ("File", "Origin")] == [own_name, "Made in Labsite"]
    for number in ("3/2019", draft.number):
        assert [rows[number][each] for each in ("File", "Note")] == ["", "It has no PDF yet."]
    assert rows["3/2019"]["What was tested"] == "<r>&</r>"

    assert list(rows_in(unpacked(lab.engineer, date_to="2019-12-31"))) == ["1/2019"]
    assert list(unpacked(lab.engineer, q="нетакого")) == [REGISTER]


def test_numbers_that_a_file_system_would_confuse_get_names_of_their_own(lab):
    names = {
        "ш/1": "ш-1",
        "Ш:1": "Ш-1 (2)",
        "ш\\1": "ш-1 (3)",
        "../CON.": "..-CON.",
        "я" * 80: "я" * 48,
        "я" * 79: "я" * 48 + " (2)",
    }
    for number in reversed(names):
        ExternalProtocol.objects.filter(pk=enter_external(lab, PDF + number.encode()).pk).update(
            number=number
        )
    files = unpacked(lab.engineer)
    assert {number: row["File"] for number, row in rows_in(files).items()} == {
        number: f"Protocol {name}.pdf" for number, name in names.items()
    }
    assert all(
        files[f"PDF/Protocol {name}.pdf"] == PDF + number.encode() for number, name in names.items()
    )


def test_a_missing_or_altered_file_is_left_out_and_the_archive_says_so(lab, caplog):
    whole, missing, altered = (enter_external(lab, number=each) for each in "abc")
    Path(missing.original.path).unlink()
    Path(altered.original.path).write_bytes(PDF.replace(b"vib", b"lib"))
    files = unpacked(lab.client_user)
    assert sorted(files) == ["! INCOMPLETE ARCHIVE.txt", "PDF/Protocol a.pdf", REGISTER]
    assert "or altered: 2." in files["! INCOMPLETE ARCHIVE.txt"].decode()
    assert [number for number, row in rows_in(files).items() if "Left out" in row["Note"]] == [
        "c",
        "b",
    ]
    assert (downloaded(), caplog.text.count("run labsite check_integrity")) == ([whole.pk], 2)


def test_a_client_gets_only_their_own_and_has_then_received_them(lab):
    own, theirs, other = lab.issue(), enter_external(lab), lab.create_client("Другой")
    enter_external(lab, None)
    enter_external(
        lab, PDF + b"2", client=other, supersedes=theirs, replace_reason="Не тот заказчик"
    )
    assert rows_in(unpacked(lab.manager))[theirs.number]["Replaced by"]
    assert (own.receipt(), theirs.receipt()) == (None, None)
    files = unpacked(lab.client_user, client=other.pk)
    assert (list(rows_in(files)), len(files)) == ([theirs.number, own.number], 3)
    assert rows_in(files)[theirs.number]["Replaced by"] == ""
    assert own.receipt().actor == theirs.receipt().actor == lab.client_user


def test_a_download_that_breaks_off_counts_as_far_as_it_got(
    committed, settings, monkeypatch, tmp_path
):
    lab = Lab()
    *_unsent, cut_short, sent = (enter_external(lab, PDF + each) for each in (b"1", b"2", b"3"))
    browser = browser_of(lab.client_user)
    (temporary := tmp_path / "temporary").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(temporary))
    assert browser.head("/protocols/zip/").status_code == 405
    settings.DATABASE_SECONDS = 1
    with lock_held():
        response = browser.get("/protocols/zip/")
        assert PDF + b"2" in response.streaming_content  # reads up to that piece
        response.close()
    enter_noted()
    assert (downloaded(), cut_short.receipt()) == ([sent.pk], None)
    assert list(temporary.iterdir()) == []


@pytest.mark.parametrize("kind", ["zip", "xlsx"])
def test_a_wrong_filter_gives_no_file_but_the_list_that_names_it(lab, kind):
    answer = browser_of(lab.manager).get(f"/protocols/{kind}/?date_to=2026-02-31", follow=True)
    assert answer.redirect_chain == [("/protocols/?date_to=2026-02-31", 302)]
    assert list(answer.context["filters"].errors) == ["date_to"]
