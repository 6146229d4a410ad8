"""Reading a table as someone has described it, whatever its headings say."""

from collections.abc import Sequence
from dataclasses import replace
from enum import StrEnum
from itertools import islice

from calculations.bands import OCTAVES, THIRDS
from labsite.meterfiles import general
from labsite.meterfiles.cells import is_figure
from labsite.meterfiles.columns import BAND_NAMES, FIGURE_NAMES, LABEL, Columns, interpret
from labsite.meterfiles.context import Context, Dialect, TableMapping
from labsite.meterfiles.export import Export
from labsite.meterfiles.headings import LEVEL_NAMES, Fact, Heading, Measure, read_heading
from labsite.meterfiles.merging import one_after_another
from labsite.meterfiles.messages import UnreadableError, gettext_noop
from labsite.meterfiles.places import UNREAD, Says, with_places
from labsite.meterfiles.preview import MOST_ROWS, SheetPreview, row_signature
from labsite.meterfiles.sheets import Sheet, cell_at
from labsite.meterfiles.tables import Table, table_at


class Down(StrEnum):
    """The columns of a table that has a row for each band."""

    BAND = "down.band"
    LEVEL = "down.level"
    TIME = "down.time"


DECAY_NAMES = tuple(f"reverberation.{band}" for band in THIRDS)
MEANINGS = frozenset(("", UNREAD, LABEL, *Fact, *Says, *Down, *FIGURE_NAMES, *DECAY_NAMES))
REPEATABLE = ("", UNREAD, LABEL, Fact.OVERLOAD, Fact.EXCLUDED, Down.LEVEL, Down.TIME)


def check_meanings(meanings: Sequence[str]) -> None:
    """Raise UnreadableError unless a table can be read with its columns taken so."""
    said = set(meanings) - {"", UNREAD}
    if unknown := sorted(said - MEANINGS):
        text = gettext_noop("A column cannot mean “%(value)s”.")
        raise UnreadableError(text, "columns", value=unknown[0])
    if twice := [each for each in meanings if each not in REPEATABLE and meanings.count(each) > 1]:
        text = gettext_noop("Several columns hold “%(heading)s”. Say which one to read.")
        raise UnreadableError(text, "columns", heading=twice[0].rpartition("s.")[2])
    if said & set(Down):
        if Down.BAND not in said or len(said) < 2 or said - set(Down):
            text = gettext_noop(
                "With a row for each band, choose one column of frequencies, and the columns of "
                "levels or of reverberation times. Leave the others unread."
            )
            raise UnreadableError(text, "columns")
    elif said.isdisjoint((*FIGURE_NAMES, *DECAY_NAMES)):
        raise UnreadableError(gettext_noop("Say which column holds a level or a band."), "columns")
    elif said & set(DECAY_NAMES) and said & set(FIGURE_NAMES):
        text = gettext_noop("One row cannot hold both levels and reverberation times.")
        raise UnreadableError(text, "columns")


def suggested(preview: SheetPreview, first_row: int | None = None) -> TableMapping:
    """Propose a mapping, for a table that starts at this row or wherever one seems to."""
    sheet = Sheet.of(preview.rows)
    first_row = first_row or general.first_row_of_figures(sheet)
    table = table_at(sheet, first_row, None, preview.width)
    meanings = _bands_down(table)
    if not meanings:
        columns = interpret(table, Dialect(), None)
        meanings = [Fact.START if each == Fact.TIME else each for each in columns.meanings]
        meanings = with_places(table, meanings)
        if columns.spectra.measure == Measure.REVERBERATION:
            meanings = [
                f"reverberation.{each.partition('.')[2]}" if each in BAND_NAMES else each
                for each in meanings
            ]
    return TableMapping(sheet=preview.number, first_row=first_row, columns=list(map(str, meanings)))


def _bands_down(table: Table) -> list[str]:
    column = general.column_of_bands(table)
    if column is None:
        return []
    means = {Measure.EQUIVALENT: Down.LEVEL, Measure.REVERBERATION: Down.TIME}
    measures = (read_heading(table.heading_text(index)).measure for index in range(table.width))
    meanings: list[str] = [means.get(each, "") if each else "" for each in measures]
    meanings[column] = Down.BAND
    return meanings


def remembered(sheets: Sequence[Sheet], context: Context) -> list[TableMapping]:
    """Find on each sheet a row of headings whose columns were mapped for an earlier file."""
    found = []
    for number, sheet in enumerate(sheets if context.answers.columns else ()):
        for index, row in enumerate(sheet.head[:MOST_ROWS]):
            if meanings := context.answers.columns.get(row_signature(row)):
                found.append(TableMapping(sheet=number, first_row=index + 2, columns=meanings))
                break
    return found


def read(sheets: Sequence[Sheet], mappings: Sequence[TableMapping], context: Context) -> Export:
    context.warn(gettext_noop("The columns are read as they were mapped."))
    return one_after_another([_read(sheets, mapping, context) for mapping in mappings])


def _read(sheets: Sequence[Sheet], mapping: TableMapping, context: Context) -> Export:
    check_meanings(mapping.columns)
    if mapping.sheet >= len(sheets):
        raise UnreadableError(gettext_noop("The file has no such sheet."), "columns")
    meanings = list(mapping.columns)
    table = table_at(sheets[mapping.sheet], mapping.first_row, mapping.last_row, len(meanings))
    meanings += [""] * (table.width - len(meanings))
    if Down.BAND in meanings:
        export = _read_down(table, meanings, context)
    else:
        export = _read_across(table, meanings, context)
    if export.is_empty:
        text = gettext_noop("The chosen columns hold no figures from row %(row)s on.")
        raise UnreadableError(text, "columns", row=mapping.first_row)
    return export


def _read_across(table: Table, meanings: list[str], context: Context) -> Export:
    columns = interpret(table, Dialect(), meanings)
    if bands := [each.partition(".")[2] for each in meanings if each in DECAY_NAMES]:
        kind = "octaves" if set(bands) <= set(OCTAVES) else "thirds"
        unit = columns.spectra.time_unit
        columns = replace(
            columns,
            meanings=[each.replace("reverberation", kind) for each in meanings],
            spectra=Heading(measure=Measure.REVERBERATION, time_unit=unit),
        )
    return general.read_table(table, columns, Dialect(), context)


def _read_down(table: Table, meanings: list[str], context: Context) -> Export:
    rows = list(islice(table.body(), 999))
    labels = [cell_at(row, meanings.index(Down.BAND)).strip() for row in rows]
    header = ["", *(f"{cell} Hz" if is_figure(cell) else cell for cell in labels)]
    body = [
        ["T" if meaning == Down.TIME else "Leq", *(cell_at(row, index) for row in rows)]
        for index, meaning in enumerate(meanings)
        if meaning in (Down.LEVEL, Down.TIME)
    ]
    turned = Table(table.sheet, [], [], [header], body.__iter__, 1, is_turned=True)
    columns: Columns = interpret(turned, Dialect(), None)
    if not columns.of(*BAND_NAMES, *LEVEL_NAMES):
        return Export()
    return general.read_table(turned, columns, Dialect(), context)
