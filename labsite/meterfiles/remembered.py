"""Reading tables as the laboratory described others with the same headings."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from labsite.meterfiles import mapped
from labsite.meterfiles.context import Context, TableMapping
from labsite.meterfiles.files.preview import MOST_ROWS, row_signature
from labsite.meterfiles.files.sheets import Sheet
from labsite.meterfiles.readings.export import Export
from labsite.meterfiles.tables.columns import LOWEST_PLAUSIBLE_LEVEL
from labsite.meterfiles.tables.read_as import Basis


def remembered(sheets: Sequence[Sheet], context: Context) -> list[TableMapping]:
    """Find on each sheet a row of headings whose columns were mapped for an earlier file."""
    found = []
    for number, sheet in enumerate(sheets if context.answers.columns else ()):
        for index, row in enumerate(sheet.head[:MOST_ROWS]):
            if meanings := context.answers.columns.get(row_signature(row)):
                found.append(TableMapping(sheet=number, first_row=index + 2, columns=meanings))
                break
    return found


def read_as_remembered(sheets: Sequence[Sheet], context: Context) -> Export | None:
    """Like headings may stand over another quantity, so the figures must also fit the mapping."""
    if not (mappings := remembered(sheets, context)):
        return None
    attempt = replace(context, warnings=[])
    export = mapped.read(sheets, mappings, attempt, Basis.MEMORY)
    are_no_levels = len(export.series) and np.nanmax(export.series.figures) < LOWEST_PLAUSIBLE_LEVEL
    if are_no_levels or min(export.reverberation.values(), default=0) > LOWEST_PLAUSIBLE_LEVEL:
        return None
    context.warnings += attempt.warnings
    return export
