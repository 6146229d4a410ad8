"""Keeps, for the next view of a page, the little that is worked out of a long log's many rows."""

import hashlib
from collections.abc import Callable, Sequence
from typing import TypeVar, cast

from django.core.cache.backends.locmem import LocMemCache

from labsite.measurements.models import MeterFile

T = TypeVar("T")

_kept = LocMemCache(__name__, {"TIMEOUT": 3600, "OPTIONS": {"MAX_ENTRIES": 300}})


def kept(files: Sequence[MeterFile], question: object, work_out: Callable[[], T]) -> T:
    """Give this process's earlier answer, if it has one. `question` is all else that it rests on.

    A file that is read again gets arrays of a new name, so no answer can be out of date.
    """
    key = repr(([file.arrays.name for file in files], question))
    return cast(T, _kept.get_or_set(hashlib.sha256(key.encode()).hexdigest(), work_out))
