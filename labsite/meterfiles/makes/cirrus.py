"""Cirrus NoiseTools: a spectrum, a list of all values, or a log."""

import re
from collections.abc import Sequence
from dataclasses import replace

from labsite.meterfiles.context import Context, Dialect
from labsite.meterfiles.export import Export
from labsite.meterfiles.general import read_sheet
from labsite.meterfiles.sheets import Sheet

_SPECTRUM = re.compile(r"(?m)^Band\tValue(\tA)?(\tC)?\t*\n[\d.]+k?Hz\t.* dB")
_LIST = re.compile(r"(?m)^Type\tValue\t*$")
_LOG = re.compile(r"(?m)^Date\tTime\t(.*\bL[ACZ][FSI]Max\b|(6\.3|31\.5)Hz\t)")


def read(sheets: Sequence[Sheet], context: Context) -> Export | None:
    if len(sheets) != 1:
        return None
    sheet, top = sheets[0], sheets[0].top(5)
    if _SPECTRUM.search(top):  # the further columns are the same spectrum, weighted
        export = read_sheet(Sheet.of([row[:2] for row in sheet.head]), context, Dialect())
        return replace(export, format="cirrus", weighting="Z")
    if _LIST.search(top) or _LOG.search(top):
        dialect = Dialect(dates="mdy" if sheet.separator == "," else "dmy", is_log=True)
        return replace(read_sheet(sheet, context, dialect), format="cirrus")
    return None
