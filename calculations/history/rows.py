"""A history's rows, as arrays."""

from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np
from numpy.typing import NDArray

Numbers = NDArray[np.float64]
RowRange = tuple[int, int]  # the first row, and the one after the last

_EPOCH = datetime(1970, 1, 1)  # noqa: DTZ001  the site's clock has no zone


def seconds_of(moment: datetime) -> float:
    return (moment - _EPOCH).total_seconds()


def moment_of(seconds: float) -> datetime:
    return _EPOCH + timedelta(milliseconds=round(seconds * 1000))


@dataclass(frozen=True)
class Rows:
    """Rows in order of time, none overlapping. They may be uneven, and have gaps between them."""

    starts: Numbers  # s since 1970, by the clock at the site
    durations: Numbers  # s
    LAeq: Numbers  # NaN is no value
    LAmax: Numbers | None = None
    overloads: NDArray[np.bool_] | None = None
    skipped: tuple[tuple[float, float], ...] = ()  # clock times that summer time left out

    def __len__(self) -> int:
        return len(self.starts)
