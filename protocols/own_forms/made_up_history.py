"""A made-up time history, to show a form's items for one."""

from datetime import datetime, timedelta
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from calculations.history.analysis import analyse
from calculations.history.documents import EventFinder, HistoryMark
from calculations.history.readings import rate
from calculations.history.rows import Numbers, Rows, seconds_of
from protocols.snapshot import HistoryFacts

_QUIET, _PASSING_ABOVE_IT = 48, 15  # dB
_PASSINGS, _DISTURBANCE = (100, 380, 770), (560, 580)  # s from the start
_LENGTH, _PASSING = 900, 40  # s
_FINDER = EventFinder(threshold=_QUIET + 8)
_NO_HASH = "0" * 64


def made_up_history(point: str, start: datetime) -> HistoryFacts:
    """Return a quarter of an hour in which three lorries pass and a dog barks."""
    levels, end = _levels(), start + timedelta(seconds=_LENGTH)
    starts = np.arange(_LENGTH, dtype=np.float64) + seconds_of(start)
    rows = Rows(starts, np.ones(_LENGTH), levels, levels + 1)
    first, last = (start + timedelta(seconds=each) for each in _DISTURBANCE)
    marks = [HistoryMark(kind="left_out", start=first, end=last, reason=_("A dog barked"))]
    analysis = analyse(rows, marks, _FINDER)
    span: dict[str, Any] = {"start": start, "end": end}
    drawn = {"means": levels.tolist(), "peaks": (levels + 1).tolist()}
    return HistoryFacts.model_validate(
        {
            "id": 0,
            "point": point,
            "files": [{"name": "log.csv", "sha256": _NO_HASH}],
            "rows_sha256": _NO_HASH,
            "row_facts": {**span, "count": _LENGTH, "step": 1},
            **span,
            "rate": "periods",
            "marks": marks,
            "finder": _FINDER,
            "analysis": analysis.result,
            "rating": rate(analysis, "periods"),
            "trace": {"start": start, "step": 1, **drawn},
        }
    )


def _levels() -> Numbers:
    levels = np.random.default_rng(0).normal(_QUIET, 0.6, _LENGTH)
    for first in _PASSINGS:
        levels[first : first + _PASSING] += _PASSING_ABOVE_IT * np.hanning(_PASSING) ** 0.5
    levels[slice(*_DISTURBANCE)] += _PASSING_ABOVE_IT
    return levels.round(1)
