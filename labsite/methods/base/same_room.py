"""Tests made into one room on one visit, such as a floor's two, measure that room only once."""

from collections.abc import Collection, Iterable

from labsite.measurements.models import Measurement, Reading


def tests_of_the_same_room(measurement: Measurement) -> list[Measurement]:
    """The others with its receiving room, on any visit; the earliest first."""
    if measurement.pk is None or measurement.receiving_room_id is None:
        return []
    others = Measurement.objects.filter(
        receiving_room=measurement.receiving_room_id, archived=False
    )
    return list(others.exclude(pk=measurement.pk).prefetch_related("visits").order_by("pk"))


def _holds_figures(row: Reading) -> bool:
    return not row.archived and bool(row.octaves or row.thirds)


def rows_on_loan(
    borrower: Measurement,
    own: Iterable[Reading],
    lenders: list[Measurement],
    roles: Collection[str],
) -> dict[str, list[Reading]]:
    """For each role that it has no figures in: every row of the first lender that has some."""
    wanted = set(roles) - {row.role for row in own if _holds_figures(row)}
    alike = [each for each in lenders if each.setup.get("bands") == borrower.setup.get("bands")]
    lent: dict[str, list[Reading]] = {}
    for lender in alike if wanted else ():
        rows = list(lender.readings.filter(role__in=wanted - lent.keys()))
        for role in {row.role for row in rows if _holds_figures(row)}:
            lent[role] = [row for row in rows if row.role == role]
    return lent
