"""The result of `noise_history`. Levels are in dBA, to 0.1, and times by the site's clock."""

import datetime

from pydantic import Field, NaiveDatetime

from calculations.documents import Model
from calculations.history.documents import MarkKind
from calculations.noise.documents import Period
from calculations.results import Result


def _is_absent(value: object) -> bool:
    return value is None


class PeriodLevels(Model):
    date: datetime.date = Field(description="A night has the date of its evening")
    period: Period
    seconds: float = Field(description="The time that has values")
    coverage: float = Field(description="Its share of the 16 or 8 hours")
    LAeq: float
    LAmax: float | None = Field(description="null with no maxima, if rows last over 1 s")
    L1: float
    L10: float
    L50: float
    L90: float
    LAeq_events: float | None = Field(None, exclude_if=_is_absent)
    LAeq_between: float | None = Field(None, exclude_if=_is_absent)


class Event(Model):
    start: NaiveDatetime
    duration: float
    LAE: float
    LAmax: float | None
    fell_by_10_dB: bool = Field(description="On both sides")
    name: str = ""


class Hour(Model):
    start: NaiveDatetime
    seconds: float
    LAeq: float
    LAmax: float | None
    L90: float


class MarkLevel(Model):
    """A mark's own level and length. Of one that is left out, those of the rows that it took."""

    kind: MarkKind
    start: NaiveDatetime
    end: NaiveDatetime
    seconds: float
    LAeq: float | None = Field(description="null if none of its rows has a value")
    LAmax: float | None
    reason: str = ""
    name: str = ""


class HistoryResult(Result):
    periods: list[PeriodLevels]
    events: list[Event]
    hours: list[Hour]
    marks: list[MarkLevel] = Field(description="In the order given")
