"""A file's rows are kept as arrays between its reading and its import."""

import json
import uuid
from tempfile import TemporaryFile

import numpy as np
from django.core.files import File
from django.core.files.storage import default_storage
from django.db import transaction

from labsite.measurements.models import MeterFile
from labsite.meterfiles.readings.export import Decay, Export, Series
from labsite.meterfiles.tables.places import Place

_COLUMNS = ("figures", "starts", "durations", "overloads", "labels")


def store_arrays(export: Export) -> str:
    series = export.series
    decays = [(each.times, each.place.encoded() if each.place else "") for each in export.decays]
    arrays = {name: getattr(series, name) for name in _COLUMNS}
    arrays["decays"] = np.array(json.dumps(decays))
    if series.places is not None:
        arrays["places"] = series.places
    with TemporaryFile() as file:
        np.savez(file, **arrays)
        return default_storage.save(f"meter-rows/{uuid.uuid4().hex}.npz", File(file))


def discard_arrays(name: str) -> None:
    transaction.on_commit(lambda: default_storage.delete(name), robust=True)


def load_export(file: MeterFile) -> Export:
    contents = file.understood
    with file.arrays.open("rb") as stream, np.load(stream) as arrays:
        # Files that release 1.0.0 left waiting have neither places nor single decays.
        series = Series(contents.names, *(arrays.get(name) for name in (*_COLUMNS, "places")))
        stored = json.loads(str(arrays.get("decays", "[]")))
    decays = [Decay(times, Place.decoded(place)) for times, place in stored]
    return Export(
        series,
        contents.format,
        contents.serial,
        contents.weighting,
        contents.reverberation,
        contents.overall,
        decays=decays or ([Decay(contents.reverberation)] if contents.reverberation else []),
        read_as=contents.read_as,
    )
