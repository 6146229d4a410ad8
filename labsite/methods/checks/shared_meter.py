"""A meter is in one place at a time, but either record may be the wrong one: hence a note."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime, timedelta

from django.db.models import Exists, OuterRef, Q

from calculations.findings import Finding
from labsite.instruments.models import Instrument
from labsite.measurements.models import Measurement, Reading, TimeHistory
from labsite.methods.base.fieldwork import Fieldwork
from labsite.methods.base.running import Span, running_spans
from labsite.methods.checks.findings import note

_LONGEST_OPEN_ENDED = timedelta(days=31)  # how far back to look for one whose end is not given
_MOST_NAMED = 5


def shared_meter_findings(work: Fieldwork) -> Iterator[Finding]:
    """The other measurement may be another client's, so only its number is given."""
    meters = work.instruments_of(Instrument.Kind.METER)
    rows = [row for _sheet, row in work.all_rows_in_use()] if work.is_stored and meters else []
    if not rows or not work.measurement.setup.get("measured_here", True):
        return
    rows = [row for row in rows if row.measurement_id == work.measurement.pk]
    timed = [(row.start, row.end) for row in rows if row.start and row.end and not row.history_id]
    timed += [span for each in work.series for spans in each.records.values() for span in spans]
    own = timed or [(work.started_at, work.ended_at)]
    first, last = min(start for start, _ in own), max(end for _, end in own)
    users, spans = _other_uses(work, meters, first, last, bool(timed))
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


def _other_uses(
    work: Fieldwork, meters: list[Instrument], first: datetime, last: datetime, has_times: bool
) -> tuple[dict[int, set[int]], dict[int, list[Span]]]:
    """The measurements of each meter, and when each used it: by its readings, if they are timed.

    Those of one visit were made in turn, unless the times of their readings say otherwise.
    """
    measurement = work.measurement
    of_its_visits = Measurement.objects.filter(visits__in=work.visits).values_list("pk", flat=True)
    in_turn = {*of_its_visits, *(each.pk for each in work.tests_alongside)}
    in_use = Reading.objects.filter(archived=False, excluded=False).order_by()
    its_rows = in_use.filter(measurement=OuterRef("pk"))
    others = (
        Measurement.objects.filter(
            visits__instruments__in=meters, archived=False, started_at__lte=last
        )
        .filter(
            Q(ended_at__gte=first) | Q(ended_at=None, started_at__gt=first - _LONGEST_OPEN_ENDED)
        )
        .filter(Exists(its_rows))
        .exclude(pk=measurement.pk)
        .annotate(is_timed=Exists(its_rows.exclude(start=None)))
        .values_list("pk", "visits__instruments", "started_at", "ended_at", "is_timed", "setup")
        .order_by()
    )
    users: dict[int, set[int]] = defaultdict(set)
    spans: dict[int, list[Span]] = defaultdict(list)
    timed = set()
    for pk, meter, started_at, ended_at, is_timed, setup in others:
        if setup.get("measured_here", True) and (pk not in in_turn or (is_timed and has_times)):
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
    """One reading may start as another ends."""
    sides = [(*span, 0) for span in own] + [(*span, 1) for span in others]
    latest: dict[int, Span] = {}  # of each side so far: its last start, and its furthest end
    for start, end, side in sorted(sides):
        if (other := latest.get(1 - side)) and (start == other[0] or start < other[1]):
            return start
        latest[side] = start, max(end, latest[side][1]) if side in latest else end
    return None
