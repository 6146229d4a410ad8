"""On which day a time falls that was typed without its date."""

from collections.abc import Iterator, Sequence
from datetime import datetime, time, timedelta

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from labsite.measurements.models import Measurement, Reading
from labsite.methods.base.fieldwork import Fieldwork
from labsite.projects.models import Visit

_USUAL_LENGTH = timedelta(hours=20)
_DAY = timedelta(days=1)


class Calendar:
    def __init__(self, measurement: Measurement, visits: Sequence[Visit] = ()) -> None:
        self.measurement, self.visits = measurement, visits

    def moment(self, clock: time, beside: datetime | None = None) -> datetime:
        """In the one visit that it fits; of several, in that of the reading `beside` it."""
        fitting = self._fitting(clock)
        if len(fitting) == 1:
            return fitting[0][1]
        if beside is None:
            text = _("Add the date, as in %(example)s: it is not clear which visit this is.")
            raise ValidationError(text % {"example": f"{fitting[-1][1]:%d.%m.%Y %H:%M}"})
        begun = [visit.started_at for visit in self.visits if visit.started_at <= beside]
        own = [moment for start, moment in fitting if begun and start == max(begun)]
        return min(own or [each[1] for each in fitting], key=lambda moment: abs(moment - beside))

    def needs_date(self, local: datetime) -> bool:
        return [moment for _start, moment in self._fitting(local.time())] != [local]

    def may_mean(self, clock: time, moment: datetime) -> bool:
        """As it was shown or typed, perhaps before the other visits were added."""
        spans = [*self._spans(), self._whole_span()]
        meant = [self._nearest(clock, *span) for span in spans]
        return moment in meant + [each for _start, each in self._fitting(clock)]

    def _fitting(self, clock: time) -> list[tuple[datetime, datetime]]:
        """Each with its visit's start. A time outside all visits may be near any of them."""
        if len(self.visits) < 2:
            return [(self.measurement.started_at, self._nearest(clock, *self._whole_span()))]
        near = {self._nearest(clock, start, end): (start, end) for start, end in self._spans()}
        inside = {at: span for at, span in near.items() if span[0] <= at <= span[1]}
        return [(span[0], at) for at, span in (inside or near).items()]

    def _spans(self) -> Iterator[tuple[datetime, datetime]]:
        for visit in self.visits:
            yield visit.started_at, visit.ended_at or visit.started_at + _USUAL_LENGTH

    def _whole_span(self) -> tuple[datetime, datetime]:
        start = self.measurement.started_at
        return start, self.measurement.ended_at or start + _USUAL_LENGTH

    def _nearest(self, clock: time, start: datetime, end: datetime) -> datetime:
        """On the first day or the next, whichever is nearer to the span."""
        zone = self.measurement.project.zone
        first_day = datetime.combine(start.astimezone(zone), clock, zone)
        return min(
            (first_day, first_day + _DAY),
            key=lambda moment: max(start - moment, moment - end, timedelta(0)),
        )


class Neighbours:
    """The times around a row: those stored, and those typed earlier in the same batch."""

    def __init__(self, work: Fieldwork) -> None:
        self.rooms = {point.pk: point.in_room_id for point in work.points}
        self.starts = {(row.grid, row.position): (row, row.start) for row in work.readings}
        self.last_typed: datetime | None = None

    def note(self, row: Reading, start: datetime | None) -> None:
        self.starts[row.grid, row.position] = row, start
        self.last_typed = start or self.last_typed

    def start_beside(self, row: Reading) -> datetime | None:
        """Its own, else that of the row above, else the latest in its room, or just pasted."""

        def closeness(pair: tuple[Reading, datetime]) -> tuple[int, bool, bool, datetime]:
            other, start = pair
            above = (
                other.position if other.grid == row.grid and other.position <= row.position else 0
            )
            return above, other.grid == row.grid, other.period == row.period, start

        place = self._place(row)
        near = [(r, at) for r, at in self.starts.values() if at and self._place(r) == place]
        return max(near, key=closeness)[1] if near else self.last_typed

    def _place(self, row: Reading) -> tuple[int | None, int | None]:
        room = row.room_id or self.rooms.get(row.point_id or 0)
        return room, None if room else row.point_id
