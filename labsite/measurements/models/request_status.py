"""A request's status as a database expression, so that lists can show it and filter by it.

Protocols and hand-overs lie above this package, so their models and values are given by name.
"""

from django.apps import apps
from django.db.models import Case, Exists, OuterRef, Q, QuerySet, TextChoices, Value, When
from django.utils.translation import pgettext_lazy

from labsite.measurements.method import known_methods


class RequestStatus(TextChoices):
    RECEIVED = "received", pgettext_lazy("request", "Received")
    MEASURED = "measured", pgettext_lazy("request", "Measured")
    ISSUED = "issued", pgettext_lazy("request", "Issued")
    HANDED_OVER = "handed_over", pgettext_lazy("request", "Handed over")
    DECLINED = "declined", pgettext_lazy("request", "Declined")


def status_of_request() -> Case:
    return Case(
        When(decision="declined", then=Value(RequestStatus.DECLINED.value)),
        When(is_handed_over(), then=Value(RequestStatus.HANDED_OVER.value)),
        When(_is_issued(), then=Value(RequestStatus.ISSUED.value)),
        When(_is_measured(), then=Value(RequestStatus.MEASURED.value)),
        default=Value(RequestStatus.RECEIVED.value),
    )


def is_handed_over() -> Q:
    """It is issued, and each valid protocol is in a hand-over that counts."""
    own, external = (
        Exists(protocols.filter(status="issued").exclude(hand_overs__archived=False))
        for protocols in (_protocols(), _external_protocols())
    )
    return _is_issued() & ~own & ~external


def _is_issued() -> Q:
    """It has a valid protocol, and no draft or protocol that is still on its way."""
    drafts = _its("measurements.Measurement", "request").filter(locked=False, archived=False)
    return Q(
        Exists(_protocols().filter(status="issued"))
        | Exists(_external_protocols().filter(status="issued")),
        ~Exists(drafts),
        ~Exists(_protocols().filter(status__in=["submitted", "approved"])),
        ~Exists(_external_protocols().filter(status="numbered")),
    )


def _is_measured() -> Q:
    """A prediction's spectra are no readings, so it counts only once it is submitted."""
    readings = _its("measurements.Reading", "measurement__request").filter(
        measurement__method__in=[name for name, each in known_methods.items() if each.measures],
        measurement__archived=False,
        archived=False,
        excluded=False,
    )
    return Q(
        Exists(_protocols().exclude(status="returned"))
        | Exists(_external_protocols().exclude(sha256=""))
        | Exists(readings.exclude(levels={}, octaves={}, thirds={}, events=[]))
    )


def _protocols() -> QuerySet:
    return _its("protocols.Protocol", "measurement__request")


def _external_protocols() -> QuerySet:
    return _its("protocols.ExternalProtocol", "request")


def _its(model: str, path_to_request: str) -> QuerySet:
    return apps.get_model(model).objects.filter((path_to_request, OuterRef("pk")))
