"""Finds the valid protocols that this release would calculate differently, or stop.

ISO/IEC 17025, 7.10 asks a laboratory to look back over its work when a fault comes to light.
"""

import time

from django.db.models import QuerySet

from labsite.measurements.models import Measurement
from protocols.checking.comparison import Comparison, Comparisons
from protocols.checking.figures import this_release
from protocols.checking.past import evaluate_as_submitted, evaluate_document
from protocols.models import Protocol, Recheck, Status
from protocols.snapshot import Snapshot

_BATCH = 50


def valid() -> QuerySet[Protocol]:
    """Approved ones count too: nothing can stop their issue any more."""
    return Protocol.objects.filter(status__in=[Status.APPROVED, Status.ISSUED])


def unchecked() -> QuerySet[Protocol]:
    return valid().exclude(recheck__release=this_release())


def affected() -> QuerySet[Protocol]:
    return valid().filter(recheck__release=this_release(), recheck__stands=False)


def is_due() -> bool:
    """Whether an earlier release's protocol is unchecked. If any is, the oldest unchecked is."""
    oldest = unchecked().order_by("id").values_list("pk", flat=True).first()
    of_this_release = Protocol.objects.filter(snapshot__software_version=this_release())
    return oldest is not None and not of_this_release.filter(pk=oldest).exists()


def recheck(protocol: Protocol) -> Comparisons:
    pairs = protocol.parts_then_and_now()
    return Comparisons([_recheck_part(protocol, part, each) for part, each in pairs])


def _recheck_part(protocol: Protocol, part: Snapshot, measurement: Measurement) -> Comparison:
    if protocol.amend_reason and not protocol.is_untouched(measurement):  # the rows have moved on
        return Comparison(part, evaluate_document(part))
    return Comparison(part, evaluate_as_submitted(part, measurement))


def recheck_all() -> None:
    """Skips affected protocols under amendment, whose edited rows no longer show the fault."""
    being_amended = affected().exclude(amend_reason="")
    ids = list(valid().exclude(pk__in=being_amended).values_list("pk", flat=True))
    for start in range(0, len(ids), _BATCH):
        batch = Protocol.objects.filter(pk__in=ids[start : start + _BATCH])
        _remember([(protocol, recheck(protocol)) for protocol in batch])


def recheck_for(seconds: float) -> None:
    """Go on from where the last call stopped, so that no request waits for thousands."""
    deadline, found = time.monotonic() + seconds, []
    for protocol in unchecked()[:_BATCH]:
        found.append((protocol, recheck(protocol)))
        if time.monotonic() >= deadline:
            break
    _remember(found)


def _remember(found: list[tuple[Protocol, Comparisons]]) -> None:
    Recheck.objects.bulk_create(
        [
            Recheck(protocol=protocol, release=this_release(), stands=comparison.stands)
            for protocol, comparison in found
        ],
        update_conflicts=True,
        update_fields=["release", "stands"],
        unique_fields=["protocol"],
    )
