"""The rows of what was pasted or uploaded."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from labsite.core.forms import Words
from labsite.meterfiles.files.sheets import Row, Sheet
from labsite.meterfiles.files.text import open_text
from labsite.meterfiles.files.workbooks import is_workbook, open_workbook
from labsite.meterfiles.messages import UnreadableError

LARGEST_FILE = 5 * 1024**2
_MOST_ROWS, _MOST_COLUMNS, _MOST_ROWS_ABOVE_HEADINGS = 20_000, 100, 30

NumberedRow = tuple[int, Row]


@dataclass(frozen=True)
class ListKind:
    columns_in: Callable[[Row], dict[str, list[int]]]  # by meaning; empty unless it is the headings
    no_headings: Words
    several_sheets: Words  # with their `names`


def table_in(content: bytes, kind: ListKind) -> list[NumberedRow]:
    """The headings, then the rows that are not empty, numbered as a spreadsheet shows them."""
    if len(content) > LARGEST_FILE:
        text = _("The file is larger than %(size)s MB.")
        raise ValidationError(text % {"size": LARGEST_FILE >> 20})
    with TemporaryDirectory() as folder:
        path = Path(folder, "list")
        path.write_bytes(content)
        try:
            if is_workbook(path):
                return _only_table(open_workbook(path, Path(folder), lambda _share: None), kind)
            return _only_table([_text_with_headings(path, content, kind)], kind)
        except UnreadableError as error:
            raise ValidationError(error.message.sentence(_)) from None


def _text_with_headings(path: Path, content: bytes, kind: ListKind) -> Sheet:
    """The reader tells a code page by a meter's words, which such a list does not have."""
    sheet = open_text(path, lambda _share: None)
    for code_page in ("cp1251", "koi8-r", "cp866"):
        if _table_on(sheet, kind):
            break
        path.write_text(content.decode(code_page, "replace"), "utf-8-sig", newline="")
        sheet = open_text(path, lambda _share: None)
    return sheet


def _only_table(sheets: Iterable[Sheet], kind: ListKind) -> list[NumberedRow]:
    tables = {sheet.name: table for sheet in sheets if (table := _table_on(sheet, kind))}
    if len(tables) > 1:
        raise ValidationError(str(kind.several_sheets) % {"names": ", ".join(tables)})
    if not tables:
        raise ValidationError(kind.no_headings)
    return next(iter(tables.values()))


def _table_on(sheet: Sheet, kind: ListKind) -> list[NumberedRow]:
    trimmed = ([" ".join(cell.split()) for cell in row[:_MOST_COLUMNS]] for row in sheet.rows())
    rows = ((number, row) for number, row in enumerate(trimmed, 1) if any(row))
    for number, row in islice(rows, _MOST_ROWS_ABOVE_HEADINGS):
        if kind.columns_in(row):
            return [(number, row), *islice(rows, _MOST_ROWS)]
    return []
