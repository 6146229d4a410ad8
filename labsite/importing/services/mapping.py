"""Having a file read as someone describes it, and remembering that for files like it."""

from collections.abc import Sequence
from itertools import combinations

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from labsite.accounts.models import User
from labsite.importing.services.file_reading import answers_for
from labsite.importing.services.meter_files import answer
from labsite.measurements.models import ColumnMapping, MeterFile
from labsite.meterfiles.context import Answers, Context, TableMapping
from labsite.meterfiles.files.limits import MOST_ROWS
from labsite.meterfiles.files.preview import SheetPreview, row_signature
from labsite.meterfiles.files.sheets import Sheet
from labsite.meterfiles.messages import UnreadableError
from labsite.meterfiles.remembered import remembered
from labsite.meterfiles.tables.meanings import DECAY_NAMES, FIGURE_NAMES, Down, check_meanings

_FIGURES = {*FIGURE_NAMES, *DECAY_NAMES, Down.LEVEL, Down.TIME}


def with_preview(actor: User, file: MeterFile) -> MeterFile:
    """Read again a file that release 1.0.0 left waiting, since that kept no first rows."""
    if not file.can_be_mapped or file.understood.preview or file.measurement.locked:
        return file
    answer(actor, file, {})
    return MeterFile.objects.get(pk=file.pk)


def tables_in_use(file: MeterFile) -> list[TableMapping]:
    """Give the file's own mappings, or else those remembered for its headings."""
    answers = answers_for(file)
    return answers.tables or [
        table
        for sheet in file.understood.preview
        if (table := table_under_known_headings(sheet, answers.columns))
    ]


def table_under_known_headings(
    sheet: SheetPreview, known: dict[str, list[str]]
) -> TableMapping | None:
    found = remembered([Sheet.of(sheet.rows)], Context(Answers(columns=known)))
    return found[0].model_copy(update={"sheet": sheet.number}) if found else None


def map_tables(
    actor: User, file: MeterFile, tables: Sequence[TableMapping], remember: bool = False
) -> MeterFile:
    """Read the file again. With no tables it is read automatically, as will be others like it."""
    sheets = {each.number: each for each in file.understood.preview}
    if file.is_pending:  # else the answer is refused, with a better reason
        _check(tables, sheets)
    if not tables and file.is_pending and not file.measurement.locked:
        _forget(file)
    answer(actor, file, {"tables": tables, "columns": {}})
    file = MeterFile.objects.get(pk=file.pk)
    for table in tables if remember and not file.needs_mapping else ():
        if signature := sheets[table.sheet].signature(table.first_row):
            ColumnMapping.objects.update_or_create({"meanings": table.columns}, signature=signature)
    return file


def _check(tables: Sequence[TableMapping], sheets: dict[int, SheetPreview]) -> None:
    for table in tables:
        if table.sheet not in sheets:
            raise ValidationError({"sheet": _("The file has no such sheet.")})
        if (table.last_row or MOST_ROWS) < table.first_row:
            raise ValidationError({"last_row": _("The last row is above the first.")})
        try:
            check_meanings(table.columns)
        except UnreadableError as error:
            problem = _(error.message.text) % error.message.values
            raise ValidationError({"columns": problem}) from None
    if any(_overlap(*pair) for pair in combinations(tables, 2)):
        raise ValidationError({"tables": _("Two tables would read the same figures.")})


def _overlap(one: TableMapping, other: TableMapping) -> bool:
    """Tables side by side may share their rows and their times, but not a column of figures."""
    last = min(one.last_row or MOST_ROWS, other.last_row or MOST_ROWS)
    if one.sheet != other.sheet or max(one.first_row, other.first_row) > last:
        return False
    return any(
        a in _FIGURES and b in _FIGURES for a, b in zip(one.columns, other.columns, strict=False)
    )


def _forget(file: MeterFile) -> None:
    contents = file.understood
    own = {row_signature(row) for sheet in contents.preview for row in sheet.rows}
    own |= {contents.outline.signature} if contents.outline else set()
    known = ColumnMapping.objects.values_list("signature", flat=True)
    ColumnMapping.objects.filter(signature__in=own.intersection(known)).delete()
