"""Saving readings: whole, as the API does, or cell by cell, as the grid does."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _
from pydantic import Field

from calculations.bands import OCTAVES, THIRDS
from calculations.documents import Model
from calculations.noise.document import MOST_EVENTS
from labsite.accounts.models import User
from labsite.audit.services import Values, lock, refuse_move, write
from labsite.core.errors import Conflict
from labsite.measurements.cells import cell_text, read_cell, within_range
from labsite.measurements.fieldwork import Fieldwork
from labsite.measurements.models import Measurement, Reading
from labsite.measurements.quantities import LEVEL_SYMBOLS
from labsite.measurements.services.measurements import lock_draft
from labsite.measurements.sheets import Block, Column, Kind, Sheet

_PLACE = ("measurement", "point", "period", "role", "position")


class CellEdit(Model):
    role: str
    position: int
    column: str
    text: str = Field(max_length=2000)
    was: str  # the text that the user was looking at


@dataclass(frozen=True)
class CellOutcome:
    stored: str  # the cell's text after the edit, or in spite of it
    error: str = ""
    conflict: bool = False


@transaction.atomic
def save_reading(
    actor: User, reading: Reading, values: Values, version: int | None = None
) -> Reading:
    refuse_move(reading, values, *_PLACE)
    measurement = lock_draft(actor, values.get("measurement") or reading.measurement)
    reading, work = lock(reading, version), Fieldwork.of(measurement)
    if reading.pk is None:
        values = _placed(work, values)
    write(actor, reading, values)
    check_figures(reading, work)
    return reading


def _placed(work: Fieldwork, values: Values) -> Values:
    """A new reading belongs in a row of one of the measurement's grids; by default the next."""
    role, place = values.get("role", "source"), (values.get("point"), values.get("period", ""))
    grids = {
        block.role: (sheet, block)
        for sheet in work.sheets
        for block in sheet.blocks
        if (sheet.point, sheet.period) == place
    }
    if not grids:
        raise ValidationError({"point": _("The measurement has no such point and period.")})
    if role not in grids:
        raise ValidationError({"role": _("Use one of: %(roles)s.") % {"roles": ", ".join(grids)}})
    sheet, block = grids[role]
    last = max((row.position for row in work.rows(sheet, role)), default=0)
    position = values.get("position", last + 1)
    if position > block.most_rows:
        raise ValidationError({"position": _too_many_rows(block)})
    return {**values, "position": position}


def _too_many_rows(block: Block) -> str:
    return _("The most rows that this grid takes: %(count)s.") % {"count": block.most_rows}


def check_figures(reading: Reading, work: Fieldwork) -> None:
    blocks = filter(None, (sheet.block(reading.role) for sheet in work.sheets))
    kinds = {column.kind for block in blocks for column in block.columns}
    band_kind = Kind.POSITIVE if Kind.POSITIVE in kinds else Kind.LEVEL
    if len(reading.events) > MOST_EVENTS:
        raise ValidationError({"events": _("Choose at most %(count)s.") % {"count": MOST_EVENTS}})
    events = {str(index): level for index, level in enumerate(reading.events)}
    wording = reading.measurement.definition.wording
    extras = [key for key in reading.extras if f"column.{key}" in wording]
    for field, figures, known, kind in (
        ("levels", reading.levels, LEVEL_SYMBOLS, Kind.LEVEL),
        ("octaves", reading.octaves, OCTAVES, band_kind),
        ("thirds", reading.thirds, THIRDS, band_kind),
        ("extras", reading.extras, extras, Kind.ORDINAL),
        ("events", events, events, Kind.LEVEL),
    ):
        for key, value in figures.items():
            if key not in known:
                raise ValidationError({f"{field}.{key}": _("Unknown field.")})
            try:
                within_range(kind, value)
            except ValidationError as error:
                raise ValidationError({f"{field}.{key}": error}) from None


@transaction.atomic
def save_cells(
    actor: User, measurement: Measurement, sheet_key: str, edits: Sequence[CellEdit]
) -> list[CellOutcome]:
    """One outcome for each edit. A bad or clashing cell is refused alone; the rest are saved."""
    measurement = lock_draft(actor, measurement)
    work = Fieldwork.of(measurement)
    sheet = work.sheet(sheet_key)
    if sheet is None:
        raise _grid_changed()
    edits_by_row = defaultdict(list)
    for edit in edits:
        edits_by_row[edit.role, edit.position].append(edit)
    outcomes: dict[CellEdit, CellOutcome] = {}
    for (role, position), row_edits in edits_by_row.items():
        outcomes |= _save_row(actor, work, sheet, role, position, row_edits)
    return [outcomes[edit] for edit in edits]


def _grid_changed() -> Conflict:
    return Conflict(_("The measurement's details have changed this grid. Reload the page."))


def _save_row(
    actor: User, work: Fieldwork, sheet: Sheet, role: str, position: int, edits: list[CellEdit]
) -> dict[CellEdit, CellOutcome]:
    block = sheet.block(role)
    columns = {column.key: column for column in block.columns} if block else {}
    if block is None or any(edit.column not in columns for edit in edits):
        raise _grid_changed()
    if not 1 <= position <= block.most_rows:
        return dict.fromkeys(edits, CellOutcome("", _too_many_rows(block)))

    place = {"point": sheet.point, "period": sheet.period, "role": role, "position": position}
    reading = next(
        (row for row in work.rows(sheet, role) if row.position == position),
        Reading(measurement=work.measurement, **place),
    )
    values: dict[str, Any] = {}
    outcomes = {edit: _apply(edit, columns[edit.column], reading, values) for edit in edits}
    if values:
        write(actor, reading, values)
    return outcomes


def _apply(edit: CellEdit, column: Column, reading: Reading, values: dict[str, Any]) -> CellOutcome:
    """Add the edit to `values`, unless it is unreadable or would overwrite a colleague's."""
    measurement, stored = reading.measurement, column.value_in(reading)
    stored_text = cell_text(column.kind, stored, measurement)
    try:
        typed = read_cell(column.kind, edit.text, measurement)
        if typed == stored:  # also a request that is repeated after a lost answer
            return CellOutcome(stored_text)
        if edit.was != stored_text and read_cell(column.kind, edit.was, measurement) != stored:
            return CellOutcome(stored_text, _("Someone else changed this cell."), conflict=True)
    except ValidationError as error:
        return CellOutcome(stored_text, " ".join(error.messages))

    field, _dot, key = column.key.partition(".")
    if key:
        figures = values.get(field, getattr(reading, field)) | {key: typed}
        values[field] = {name: value for name, value in figures.items() if value is not None}
    else:
        values[field] = typed
    return CellOutcome(cell_text(column.kind, typed, measurement))
