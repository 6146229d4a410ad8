"""A file's rows are kept as arrays between its reading and its import."""

import uuid
from tempfile import TemporaryFile

import numpy as np
from django.core.files import File
from django.core.files.storage import default_storage
from django.db import transaction

from labsite.measurements.models import MeterFile
from labsite.meterfiles.export import Export, Series

_COLUMNS = ("figures", "starts", "durations", "overloads", "labels")


def store_arrays(series: Series) -> str:
    with TemporaryFile() as file:
        np.savez(file, **{name: getattr(series, name) for name in _COLUMNS})
        return default_storage.save(f"meter-rows/{uuid.uuid4().hex}.npz", File(file))


def discard_arrays(name: str) -> None:
    transaction.on_commit(lambda: default_storage.delete(name), robust=True)


def load_export(file: MeterFile) -> Export:
    contents = file.understood
    with file.arrays.open("rb") as stream, np.load(stream) as arrays:
        series = Series(contents.names, *(arrays[name] for name in _COLUMNS))
    return Export(
        series,
        contents.format,
        contents.serial,
        contents.weighting,
        contents.reverberation,
        contents.overall,
    )
