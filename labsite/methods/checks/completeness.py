"""What a measurement's rows must give, whatever the method, before it can be submitted."""

from collections.abc import Collection, Iterator
from datetime import timedelta

from django.utils import timezone

from calculations.findings import Finding
from labsite.instruments.models import Instrument
from labsite.methods.base.fieldwork import Fieldwork
from labsite.methods.base.sheets import Sheet
from labsite.methods.checks.findings import blocking

_LONGEST_WAIT = timedelta(hours=24)  # from the start to the first reading


def check_completeness(work: Fieldwork) -> Iterator[Finding]:
    if not work.is_stored:
        return
    if not work.staff:
        yield blocking("fact_missing", "staff")
    yield from _check_times(work)
    for limit in work.limits:
        if limit.archived or not limit.is_confirmed:
            yield blocking(
                "limit_unconfirmed", "retired" if limit.archived else "", limit=str(limit)
            )
    profile = work.measurement.profile
    if profile and (profile.archived or not profile.is_confirmed):
        yield blocking("profile_unconfirmed", profile=profile.name)


def _check_times(work: Fieldwork) -> Iterator[Finding]:
    """Certificates are judged on the measurement's dates, so its readings must lie within them."""
    started_at = work.measurement.started_at
    if work.ended_at > timezone.now():
        yield blocking("time_implausible", "future")
    starts = []
    for sheet, reading in work.all_rows_in_use():
        if reading.start and reading.end:
            starts.append(reading.start)
            if reading.start < started_at or reading.end > work.ended_at:
                yield blocking("time_implausible", "outside", sheet, reading=reading.position)
    if starts and min(starts) - started_at >= _LONGEST_WAIT:
        yield blocking("time_implausible", "late", date=str(work.at_the_site(min(starts)).date()))


def missing_instruments(work: Fieldwork, *kinds: Instrument.Kind) -> Iterator[Finding]:
    for kind in kinds:
        if not work.instruments_of(kind):
            yield blocking("fact_missing", kind.value)


def missing_bands(
    work: Fieldwork, sheet: Sheet, optional: Collection[str] = ()
) -> Iterator[Finding]:
    """Every row in use needs all its bands, and every grid a row, unless its role is optional."""
    for block in sheet.blocks:
        rows = work.rows_in_use(sheet, block.role)
        if not rows and block.role not in optional:
            yield blocking("band_missing", "all", sheet, grid=str(block.title))
        for row in rows:
            empty = (each.band for each in block.figure_columns if each.value_in(row) is None)
            if bands := [band for band in empty if band not in block.optional_bands]:
                where = {"grid": str(block.title), "reading": row.position}
                yield blocking("band_missing", "", sheet, quantities=bands, **where)


def overloads(work: Fieldwork) -> Iterator[Finding]:
    for sheet, row in work.all_rows_in_use():
        if row.overload:
            cause = "background" if row.role == "background" else ""
            yield blocking("overload", cause, sheet, reading=row.position)
