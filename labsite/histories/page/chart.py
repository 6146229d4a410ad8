"""What the chart shows that no mark changes: the whole record, its limits and its gaps."""

from pydantic import NaiveDatetime

from calculations.documents import Model
from calculations.history.documents import EventFinder
from calculations.history.events import offered_threshold
from calculations.noise.documents import DAY_END, DAY_START
from labsite.histories.rows.storing import open_rows
from labsite.measurements.models import Period, TimeHistory
from labsite.measurements.models.time_history import Irregularity, Trace
from labsite.methods.base.fieldwork import Fieldwork
from labsite.projects.models import Point

_OVERVIEW_COLUMNS = 800


class LimitLevels(Model):
    LAeq: float | None
    LAmax: float | None


class HistoryChart(Model):
    start: NaiveDatetime
    end: NaiveDatetime
    step: float  # s; the usual length of a row
    day: tuple[int, int] = (DAY_START, DAY_END)  # s from midnight
    overview: Trace
    limits: dict[str, LimitLevels]  # by period
    gaps: list[Irregularity]
    offered_finder: EventFinder


def chart_of(history: TimeHistory, work: Fieldwork, point: Point) -> HistoryChart:
    stored, facts, (start, end) = open_rows(history), history.facts, history.span
    limits = {period: work.limit_for(point, period) for period in Period.values}
    return HistoryChart(
        start=start,
        end=end,
        step=facts.step,
        overview=stored.trace(start, end, _OVERVIEW_COLUMNS),
        limits={
            period: LimitLevels(LAeq=limit.LAeq, LAmax=limit.LAmax)
            for period, limit in limits.items()
            if limit
        },
        gaps=[each for each in facts.irregularities if each.kind == "gap"],
        offered_finder=EventFinder(threshold=offered_threshold(stored.rows)),
    )
