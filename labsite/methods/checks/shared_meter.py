"""Notes a meter in use in two places at once. It does not block: either record may be wrong."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Self

from django.db.models import Exists, OuterRef, Q

from calculations.findings import Finding
from labsite.instruments.models import Instrument
from labsite.measurements.method import is_measured_here, measured_here
from labsite.measurements.models import Measurement, Reading, TimeHistory
from labsite.methods.base.fieldwork import Fieldwork
from labsite.methods.base.running import Span, running_spans
from labsite.methods.checks.findings import note

_LONGEST_OPEN_ENDED = timedelta(days=31)  # how far back to look for one whose end is not given
_MOST_NAMED = 5

Overlap = tuple[int, int, Span]  # a meter's id, another measurement's, and when that used it


def shared_meter_findings(work: Fieldwork) -> Iterator[Finding]:
    """Note each clash. The other measurement is given only by number, for its client's sake."""
    meters = work.instruments_of(Instrument.Kind.METER)
    rows = [row for _sheet, row in work.all_rows_in_use()] if work.is_stored and meters else []
    if not rows or not is_measured_here(work.measurement.method, work.measurement.setup):
        return
    rows = [row for row in rows if row.measurement_id == work.measurement.pk]
    timed = [(row.start, row.end) for row in rows if row.start and row.end and not row.history_id]
    timed += [
        span for each in work.series for spans in each.history_spans.values() for span in spans
    ]
    own = timed or [(work.started_at, work.ended_at)]
    first, last = min(start for start, _ in own), max(end for _, end in own)
    in_turn = _made_in_turn(work)
    users, spans = MetersInUse([work.measurement.pk], meters, first, last).other_uses(
        lambda pk, is_timed: pk not in in_turn or (is_timed and bool(timed))
    )
    for meter in meters:
        clashes = {pk: at for pk in users[meter.pk] if (at := _first_overlap(own, spans[pk]))}
        if clashes:
            moment = work.at_the_site(min(clashes.values()))
            yield note(
                "meter_shared",
                instrument=str(meter),
                date=str(moment.date()),
                time=f"{moment:%H:%M}",
                records=[str(pk) for pk in sorted(clashes)[:_MOST_NAMED]],
            )


def _made_in_turn(work: Fieldwork) -> set[int]:
    """Return the ids of the measurements on the same visits, taken as made one after another."""
    of_its_visits = Measurement.objects.filter(visits__in=work.visits).values_list("pk", flat=True)
    return {*of_its_visits, *(each.pk for each in work.tests_alongside)}


@dataclass(frozen=True)
class MetersInUse:
    """The meters of some measurements, from the start of their work to its end."""

    measurements: Collection[int]
    meters: Collection[Instrument]
    first: datetime
    last: datetime

    @classmethod
    def by(cls, works: Sequence[Fieldwork]) -> Self:
        return cls(
            [work.measurement.pk for work in works],
            {meter for work in works for meter in work.instruments_of(Instrument.Kind.METER)},
            min(work.started_at for work in works),
            max(work.ended_at for work in works),
        )

    def overlaps(self) -> set[Overlap]:
        """Return every use by another measurement that the note could depend on."""
        users, spans = self.other_uses(lambda pk, is_timed: True)
        return {
            (meter, pk, (start, end))
            for meter, measurements in users.items()
            for pk in measurements
            for start, end in spans[pk]
            if start <= self.last and end >= self.first
        }

    def other_uses(
        self, counts: Callable[[int, bool], bool]
    ) -> tuple[dict[int, set[int]], dict[int, list[Span]]]:
        """Return each meter's other measurements, and the spans in which each used it.

        The spans are those of its readings, if they have times. `counts` picks the measurements,
        given each one's id and whether its readings have times.
        """
        first, last = self.first, self.last
        in_use = Reading.objects.filter(archived=False, excluded=False).order_by()
        its_rows = in_use.filter(measurement=OuterRef("pk"))
        others = (
            Measurement.objects.filter(
                Q(ended_at__gte=first)
                | Q(ended_at=None, started_at__gt=first - _LONGEST_OPEN_ENDED),
                Exists(its_rows),
                measured_here(),
                visits__instruments__in=self.meters,
                archived=False,
                started_at__lte=last,
            )
            .exclude(pk__in=self.measurements)
            .annotate(is_timed=Exists(its_rows.exclude(start=None)))
            .values_list("pk", "visits__instruments", "started_at", "ended_at", "is_timed")
            .order_by()
        )
        users: dict[int, set[int]] = defaultdict(set)
        spans: dict[int, list[Span]] = defaultdict(list)
        timed = set()
        for pk, meter, started_at, ended_at, is_timed in others:
            if counts(pk, is_timed):
                users[meter].add(pk)
                if is_timed:
                    timed.add(pk)
                else:
                    spans[pk] = [(started_at, ended_at or started_at)]
        if timed:
            rows = in_use.filter(measurement__in=timed, start__lte=last, history=None).filter(
                Q(start__gte=first - timedelta(hours=1)) | Q(duration__gt=3600)
            )
            for pk, start, duration in rows.values_list("measurement", "start", "duration"):
                if start:
                    spans[pk].append((start, start + timedelta(seconds=duration or 0)))
            for pk, span in _running(timed):
                spans[pk].append(span)
        return users, spans


def _running(measurements: set[int]) -> Iterator[tuple[int, Span]]:
    """Yield each stretch that a history of these measurements recorded, with its measurement."""
    histories = TimeHistory.objects.filter(measurement__in=measurements, archived=False)
    for each in histories.defer("trace", "analysis", "rating").select_related(
        "measurement__project"
    ):
        spans = running_spans(each, each.measurement.project.zone)
        yield from ((each.measurement_id, span) for span in spans)


def _first_overlap(own: list[Span], others: list[Span]) -> datetime | None:
    """Return when the two sets of spans first overlap. Merely touching is no overlap."""
    sides = [(*span, 0) for span in own] + [(*span, 1) for span in others]
    latest: dict[int, Span] = {}  # of each side so far: its last start, and its furthest end
    for start, end, side in sorted(sides):
        if (other := latest.get(1 - side)) and (start == other[0] or start < other[1]):
            return start
        latest[side] = start, max(end, latest[side][1]) if side in latest else end
    return None
