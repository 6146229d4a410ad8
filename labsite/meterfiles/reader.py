"""Reads a file's readings. The make is told by content, never by the file's name."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from labsite.meterfiles import general, mapped
from labsite.meterfiles.context import Context
from labsite.meterfiles.export import Export
from labsite.meterfiles.limits import check_size
from labsite.meterfiles.makes import bruel_kjaer, cirrus, larson_davis, norsonic, nti, svantek
from labsite.meterfiles.messages import UnreadableError, gettext_noop
from labsite.meterfiles.preview import previews
from labsite.meterfiles.sheets import Sheet
from labsite.meterfiles.text import open_text
from labsite.meterfiles.workbooks import is_workbook, open_workbook

_MAKES = (nti, larson_davis, svantek, bruel_kjaer, norsonic, cirrus)


def read_file(path: Path, context: Context) -> Export:
    """Read a file, or raise UnreadableError. Warnings are left in the context."""
    check_size(path.stat().st_size)
    if is_workbook(path):
        with TemporaryDirectory() as folder:
            export = _read(open_workbook(path, Path(folder), context.on_progress), context)
    else:
        export = _read([open_text(path, context.on_progress)], context)
    if export.is_empty:
        raise UnreadableError(gettext_noop("The file holds no levels or reverberation times."))
    return replace(export, weighting=export.weighting or context.answers.weighting)


def _read(sheets: Sequence[Sheet], context: Context) -> Export:
    context.preview = previews(sheets)
    if mappings := context.answers.tables or mapped.remembered(sheets, context):
        return mapped.read(sheets, mappings, context)
    for make in _MAKES:
        if (export := make.read(sheets, context)) and not export.is_empty:
            return export
    return general.read(sheets, context)
