"""A file that is exactly at a stated limit is read, and one that is past it is refused."""

import io

import pytest
import xlsxwriter

from labsite.meterfiles.files import limits
from labsite.meterfiles.messages import UnreadableError
from tests.meterfiles.samples import ods, read, xlsx

ROWS = 1500  # stands in for two million; it is more than the head by which a file is recognised


def log_of(count):
    body = [
        [f"2026-03-10 12:{second // 60:02}:{second % 60:02}", f"{40 + second % 7}.5"]
        for second in range(count)
    ]
    return [["Замер шума", ""], ["", ""], ["Start", "LAeq"], *body, ["", ""]]


def text(rows, end="\n"):
    return "".join(";".join(row) + end for row in rows)


@pytest.mark.parametrize(
    "saved",
    [
        text,
        lambda rows: text(rows, "\r\n").encode("utf-16"),
        lambda rows: text(rows, "\r"),
        xlsx,
        ods,
    ],
    ids=["csv", "utf-16", "returns", "xlsx", "ods"],
)
def test_titles_headings_and_empty_rows_do_not_count(monkeypatch, saved):
    monkeypatch.setattr(limits, "LAST_ROW", limits.LAST_ROW - limits.MOST_ROWS + ROWS)
    monkeypatch.setattr(limits, "MOST_ROWS", ROWS)
    export, _warnings = read(saved(log_of(ROWS)))
    assert len(export.series) == ROWS
    with pytest.raises(UnreadableError, match=f"over {ROWS} rows"):
        read(saved(log_of(ROWS + 1)))


@pytest.mark.parametrize("end", ["\n", ";\n"])
def test_a_separator_at_the_end_of_a_row_is_no_column(monkeypatch, end):
    monkeypatch.setattr(limits, "MOST_COLUMNS", 2)
    export, _warnings = read(text([["Point", "LAeq"], ["A", "45.5"]], end))
    assert len(export.series) == 1
    with pytest.raises(UnreadableError, match="over 2 columns"):
        read(text([["Point", "LAeq", "LAmax"], ["A", "45.5", "50.5"]], end))


def workbook_of(sheets):
    with xlsxwriter.Workbook(output := io.BytesIO(), {"in_memory": True}) as book:
        first, *_others = [book.add_worksheet() for _ in range(sheets)]
        first.write_column(0, 0, ["LAeq", 45.5])
    return output.getvalue()


def test_a_workbook_may_have_the_stated_number_of_sheets():
    export, _warnings = read(workbook_of(limits.MOST_SHEETS))
    assert len(export.series) == 1
    with pytest.raises(UnreadableError):
        read(workbook_of(limits.MOST_SHEETS + 1))
