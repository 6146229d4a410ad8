"""Svantek: logger tables with three rows of headings."""

import re
from collections.abc import Sequence
from dataclasses import replace

from labsite.meterfiles.context import Context, Dialect
from labsite.meterfiles.export import Export
from labsite.meterfiles.general import read_sheet
from labsite.meterfiles.sheets import Sheet

_QUANTITY = re.compile(r"\((SR|TH)\) ?\[dB\]")


def read(sheets: Sequence[Sheet], context: Context) -> Export | None:
    logs = [sheet for sheet in sheets if _QUANTITY.search(sheet.top(8))]
    if not logs:
        return None
    exports = (read_sheet(sheet, context, _habits(sheet)) for sheet in logs)
    return replace(max(exports, key=lambda each: len(each.series)), format="svantek")


def _habits(sheet: Sheet) -> Dialect:
    """`Date & time` is when an interval ends; `Start date & time`, when it begins."""
    return Dialect(
        dates="dmy", is_log=True, stamps_are_ends="start date" not in sheet.top(8).casefold()
    )
