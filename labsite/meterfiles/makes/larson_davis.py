"""Larson Davis 831 and 821: a workbook, or one of its sheets as CSV."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from labsite.meterfiles.cells import is_figure
from labsite.meterfiles.context import Context, Dialect
from labsite.meterfiles.export import Export
from labsite.meterfiles.general import read_sheet
from labsite.meterfiles.headings import Measure, read_heading
from labsite.meterfiles.sheets import Row, Sheet, cell_at
from labsite.meterfiles.tables import bands_in

_MODEL = re.compile(r"(?:Model|SoundExpert|SoundAdvisor)\s+(8[23]1)")
_LOG_HEADING = re.compile(r"Record (Type|#)")
# An 831 set to Slow also lists an `LF(max)`, which can be below its LASmax and is not trusted.
_MATRIX_LABEL = re.compile(r"L(?:[?ω]|(?=[SI]\(|eq))")
_DIALECT = Dialect(is_log=True, only_equivalent_rows=True)


def read(sheets: Sequence[Sheet], context: Context) -> Export | None:
    model = next(filter(None, (_MODEL.search(sheet.top(8)) for sheet in sheets)), None)
    logs = [sheet for sheet in sheets if _LOG_HEADING.search(sheet.top(3))]
    if not model and not any("Record Type" in sheet.top(3) for sheet in logs):
        return None
    summary = next((sheet for sheet in sheets if sheet.values_of("Run Time")), Sheet.of([]))
    export = _reverberation(summary, context) or _levels(summary, sheets, logs, context)
    serial = summary.value_of("Serial Number") or cell_at(summary.values_of("Meter"), 1)
    name = f"larson-davis-{model[1]}" if model else "larson-davis"
    return replace(export, format=name, serial=serial)


def _reverberation(summary: Sheet, context: Context) -> Export | None:
    """Read the first table with decay times, and not the calibration history lower down."""
    for index, row in enumerate(summary.head):
        has_times = any(read_heading(cell).measure == Measure.REVERBERATION for cell in row[1:])
        if has_times and read_heading(row[0]).words.startswith("freq"):
            bands = summary.after(index, lambda row: not read_heading(cell_at(row, 0)).centres)
            table = read_sheet(Sheet.of([row, *bands.head]), context, _DIALECT)
            return Export(reverberation=table.reverberation, decays=table.decays)
    return None


def _levels(
    summary: Sheet, sheets: Sequence[Sheet], logs: Sequence[Sheet], context: Context
) -> Export:
    """Read the longest history, or without one the summary with the overall spectra."""
    facts = dict(_facts(summary))
    weighting = summary.value_of("OBA Frequency Weighting")[:1]
    for sheet in sheets:
        if sheet is not summary and sheet not in logs:
            facts = dict(_spectra(sheet, weighting)) | facts
    overall = read_sheet(Sheet.of([list(facts), list(facts.values())]), context, _DIALECT)
    dialect = replace(_DIALECT, spectra=f"L{weighting}eq")
    histories = (read_sheet(_without_pauses(sheet), context, dialect) for sheet in logs)
    history = max(histories, key=lambda each: len(each.series), default=Export())
    if not len(overall.series):
        return history
    if len(history.series) < 2:
        return overall
    return replace(history, overall=overall.series.reading(0).levels)


def _without_pauses(sheet: Sheet) -> Sheet:
    """`Pause` here is how long a record was paused for, not a mark to leave it out."""

    def rows() -> Iterator[Row]:
        return (["" if cell == "Pause" else cell for cell in row] for row in sheet.rows())

    return replace(sheet, rows=rows) if "\tPause" in sheet.top(3) else sheet


def _facts(summary: Sheet) -> Iterator[tuple[str, str]]:
    """Read headings and values. `Overload` alone is the threshold; the counts are the flags."""
    yield "Start", summary.value_of("Start", "Start Time")
    yield "Duration", summary.value_of("Run Time", "Duration")
    for label in ("Overload Count", "OBA Overload Count"):
        yield label, summary.value_of(label)
    found, a_column = {}, -1
    for row in summary.head:
        label = cell_at(row, 0)
        if not label and "A" in row:
            a_column = row.index("A")
        if in_matrix := _MATRIX_LABEL.match(label):
            label, row = "LA" + label[in_matrix.end() :], ["", cell_at(row, a_column)]
        if (name := read_heading(label).level) and name not in found:
            found[name] = next(filter(is_figure, row[1:]), "")  # a maximum's time comes first
    yield from found.items()


def _spectra(sheet: Sheet, weighting: str) -> Iterator[tuple[str, str]]:
    """Read the equivalent level under each `Frequency (Hz)` row, not maxima or the noise floor."""
    bands: Row = []
    for row in sheet.head:
        label = cell_at(row, 0)
        heading = read_heading(label)
        if heading.words.startswith("freq") and bands_in(row):
            bands = row
        elif heading.bands and (
            heading.measure == Measure.EQUIVALENT or heading.words == "overall spectra"
        ):
            quantity = (
                f"L{heading.weighting or weighting}eq 1/{1 if heading.bands == 'octave' else 3}"
            )
            cells = zip(bands[1:], row[1:], strict=False)
            yield from ((f"{quantity} {band} Hz", level) for band, level in cells if band)
