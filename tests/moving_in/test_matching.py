"""Which PDF a row takes."""

import pytest

from protocols.moving_in.matching import files_by_row
from protocols.moving_in.rows import ListedProtocol
from protocols.moving_in.waiting import WaitingPdf


def found(paths, *numbers, **said):
    said = {"name": "ООО «Ёлка»", **said}
    listed = [ListedProtocol(row, each, None, None, None, said) for row, each in enumerate(numbers)]
    pdfs = [WaitingPdf(path=each, name=each, sha256=each, fault="") for each in paths]
    return [pdf.path for pdf in files_by_row(listed, pdfs).get(0, [])]


@pytest.mark.parametrize(
    "name",
    [
        *("1-2024.pdf", "2024/001_2024.PDF", "protocol-1-2024.pdf", "Елка 1.2024.pdf"),
        *("Протокол испытаний № 1-2024 от 15.01.2024.pdf", "1-2024 ООО Ёлка.pdf"),
    ],
)
def test_a_name_that_gives_the_number_is_taken(name):
    assert found([name, "11-2024.pdf"], "1/2024") == [name]


@pytest.mark.parametrize(
    "name",
    [
        *("11-2024.pdf", "1-20245.pdf", "12024.pdf", "Ш-1-2024.pdf", "1-2024-2.pdf", "1-2024а.pdf"),
        *("15.1.2024.pdf", "Договор 1-2024.pdf", "1-2024 приложение.pdf", "2024/1.pdf"),
        "Протокол 5-2024 от 01.2024.pdf",
    ],
)
def test_a_name_that_only_holds_the_number_is_not(name):
    assert found([name], "1/2024") == []


def test_a_longer_number_of_the_table_comes_first():
    assert found(["Ёлка-1-2024.pdf"], "1/2024", "Ёлка-1/2024") == []


@pytest.mark.parametrize(
    ("cell", "paths"),
    [
        ("2024/а", ["Архив/2024/А.pdf"]),
        ("D:\\Архив\\2023\\а.pdf", ["Архив/2023/а.pdf"]),
        ("а.pdf", ["Архив/2023/а.pdf", "Архив/2024/А.pdf"]),
        ("2022/а.pdf", []),
        ("б.pdf", []),
    ],
)
def test_a_named_file_is_the_only_one_that_is_looked_for(cell, paths):
    sent = ["Архив/2023/а.pdf", "Архив/2024/А.pdf", "1-2024.pdf"]
    assert found(sent, "1/2024", file=cell) == paths
