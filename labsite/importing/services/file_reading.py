"""Reading a stored meter file. Safe to run twice, or to stop half-way."""

import logging
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from pathlib import Path
from tempfile import NamedTemporaryFile

import numpy as np
from django.db.models import F, QuerySet
from django.utils import timezone
from django.utils.translation import gettext_noop

from labsite.importing.arrays import discard_arrays, store_arrays
from labsite.importing.dating import VisitDays
from labsite.measurements.models import MeterFile, RememberedAnswer
from labsite.measurements.models.meter_file import Contents
from labsite.meterfiles.context import Answers, Context
from labsite.meterfiles.messages import UnreadableError
from labsite.meterfiles.reader import read_file
from labsite.meterfiles.readings.export import Export, Series
from labsite.meterfiles.remembered import RecalledTable

logger = logging.getLogger(__name__)

_LEASE = timedelta(minutes=11)  # just over a task's time limit
_MOST_ATTEMPTS = 3
_GAVE_UP = gettext_noop("The file could not be read. Try a shorter one, or save it as CSV.")


def due_file_ids() -> list[int]:
    return list(MeterFile.objects.filter(due_at__lte=timezone.now()).values_list("pk", flat=True))


def release_leases() -> None:
    """For a server that is starting, and is the only one that reads."""
    MeterFile.objects.filter(due_at__isnull=False).update(due_at=timezone.now())


def read_pending_again() -> None:
    """After a restore: a backup has the files, but not the arrays that were made of them."""
    MeterFile.objects.exclude(arrays="").update(arrays="", due_at=timezone.now(), attempts=0)


def read_stored(file_id: int) -> None:
    now = timezone.now()
    due = MeterFile.objects.filter(pk=file_id, due_at__lte=now)
    if not due.update(due_at=now + _LEASE, attempts=F("attempts") + 1):
        return
    # A new answer, or a removal, changes `due_at`, and so voids whatever this run finds.
    leased = MeterFile.objects.filter(pk=file_id, due_at=now + _LEASE)
    file = MeterFile.objects.get(pk=file_id)
    context = Context(answers_for(file), _ProgressIn(leased), zone=file.measurement.project.zone)
    context.visits = VisitDays(file.measurement)
    contents, export = _read(file, context)
    arrays = store_arrays(export) if export else ""
    is_current = leased.update(
        due_at=None, contents=contents.model_dump(mode="json"), arrays=arrays
    )
    if unused := file.arrays.name if is_current else arrays:
        discard_arrays(unused)


def answers_for(file: MeterFile) -> Answers:
    """Give its own answers, with those that the laboratory remembers from other files."""
    answers, kept = file.own_answers, list(RememberedAnswer.objects.filter(archived=False))
    tables = {each.signature: each.meanings for each in kept if each.is_of_a_table}
    headings = {each.signature: each.meanings[0] for each in kept if not each.is_of_a_table}
    remembered = {} if answers.tables else headings  # its own mapping says what every column is
    return answers.model_copy(
        update={"columns": tables | answers.columns, "remembered": remembered}
    )


class _ProgressIn:
    def __init__(self, row: QuerySet[MeterFile]) -> None:
        self.row, self.percent = row, 0

    def __call__(self, share: float) -> None:
        if (percent := int(share * 100)) >= self.percent + 5 and percent < 100:
            self.percent = percent
            self.row.update(percent_read=percent)


def _read(file: MeterFile, context: Context) -> tuple[Contents, Export | None]:
    recalled: list[RecalledTable] = []
    try:
        export = _export_of(file, context, recalled)
    except UnreadableError as error:
        shown = Contents(preview=context.preview, outline=context.outline, recalled=recalled)
        return shown.model_copy(update={"problem": error.message, "topic": error.topic}), None
    contents = Contents(
        format=export.format,
        serial=export.serial,
        weighting=export.weighting,
        names=export.series.names,
        reverberation=export.reverberation,
        overall=export.overall,
        warnings=context.warnings,
        left_out=list(export.left_out),
        read_as=list(export.read_as),
        recalled=recalled,
        preview=context.preview,
        outline=context.outline if export.format == Export.format else None,
    )
    return contents, export


def _export_of(file: MeterFile, context: Context, recalled: list[RecalledTable]) -> Export:
    if file.attempts > _MOST_ATTEMPTS:  # it has taken a worker down with it each time
        raise UnreadableError(_GAVE_UP)
    try:
        with _local_copy(file) as path:
            export = read_file(path, context, recalled.append)
    except UnreadableError:
        raise
    except Exception:
        logger.exception("Meter file %s could not be read", file.pk)
        raise UnreadableError(_GAVE_UP) from None
    if export.is_undated:
        raise UnreadableError(gettext_noop("The rows have times, but no date."), "date")
    if _has_band_levels(export.series) and export.weighting is None:
        question = gettext_noop("The file does not say how its spectra are weighted.")
        raise UnreadableError(question, "weighting")
    return export


def _has_band_levels(series: Series) -> bool:
    """A laboratory's form has columns for the bands even where they hold only dashes."""
    return any(np.isfinite(series.column(name)).any() for name in series.names if "." in name)


@contextmanager
def _local_copy(file: MeterFile) -> Iterator[Path]:
    with file.original.open("rb") as stream, NamedTemporaryFile() as copy:
        shutil.copyfileobj(stream, copy)
        copy.flush()
        yield Path(copy.name)
