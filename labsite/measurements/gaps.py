"""What a measurement's rows must give, whatever the method, before it can be submitted."""

from collections.abc import Iterator

from django.utils import timezone

from calculations.findings import Finding, Severity, Value
from labsite.instruments.models import Instrument
from labsite.measurements.fieldwork import Fieldwork
from labsite.measurements.sheets import Sheet


def gap(code: str, cause: str = "", sheet: Sheet | None = None, **values: Value) -> Finding:
    place = {"point": str(sheet.point or ""), "period": sheet.period} if sheet else {}
    return Finding(code=code, severity=Severity.BLOCK, cause=cause, values=values, **place)


def common_gaps(work: Fieldwork) -> Iterator[Finding]:
    measurement = work.measurement
    if not work.staff:
        yield gap("fact_missing", "staff")
    if work.ended_at > timezone.now():
        yield gap("time_implausible", "future")
    # Certificates are judged on the measurement's dates, so its readings must lie within them.
    for sheet, reading in work.all_rows_in_use():
        if reading.start and not measurement.started_at <= reading.start <= work.ended_at:
            yield gap("time_implausible", "outside", sheet, reading=reading.position)
    for limit in work.limits:
        if limit.archived or not limit.is_confirmed:
            yield gap("limit_unconfirmed", "retired" if limit.archived else "", limit=str(limit))
    profile = measurement.profile
    if profile and (profile.archived or not profile.is_confirmed):
        yield gap("profile_unconfirmed", profile=profile.name)


def missing_instruments(work: Fieldwork, *kinds: Instrument.Kind) -> Iterator[Finding]:
    for kind in kinds:
        if not work.instruments_of(kind):
            yield gap("fact_missing", kind.value)
