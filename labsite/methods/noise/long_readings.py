"""Fits a point's grids to readings that need no repeats: a history's, and whole periods."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from labsite.measurements.models import Reading
from labsite.measurements.models.reading import ImportNotes
from labsite.methods.base.sheets import Block, Sheet

_OF_ALL_THE_TIME = ("periods", "events")  # ways of rating in which the source is never off


def fitted_to_long_readings(sheets: list[Sheet], readings: Sequence[Reading]) -> list[Sheet]:
    """Return the sheets, with no empty rows where such readings leave nothing to type."""
    if not any(row.history_id or row.whole_period for row in readings):
        return sheets
    rows = defaultdict(list)
    for row in readings:
        rows[row.grid].append(row)
    points_of_room = defaultdict(list)
    for sheet in sheets:
        if sheet.point:
            points_of_room[sheet.point.in_room_id, sheet.period].append(sheet)

    def fitted(sheet: Sheet, block: Block) -> Block:
        served = points_of_room[sheet.room.pk, sheet.period] if sheet.room else [sheet]
        if block.role == "background" and all(
            _needs_no_background(rows[each.grid("source")]) for each in served
        ):
            block = replace(block, is_alternative=True, needed_rows=0)
        return _fitted(block, rows[sheet.grid(block.role)])

    return [replace(each, blocks=[fitted(each, one) for one in each.blocks]) for each in sheets]


def _needs_no_background(rows: list[Reading]) -> bool:
    made = (ImportNotes.model_validate(row.import_notes) for row in rows if row.history_id)
    rates = {each.from_history.rate for each in made if each.from_history}
    return any(row.whole_period for row in rows) or not rates.isdisjoint(_OF_ALL_THE_TIME)


def _fitted(block: Block, rows: list[Reading]) -> Block:
    made = [row.position for row in rows if row.history_id]
    if not (made or any(row.whole_period and not row.excluded for row in rows)):
        return block
    return replace(
        block, rows=max(made, default=1), needed_rows=min(block.needed_rows, 1), made_rows=made
    )
