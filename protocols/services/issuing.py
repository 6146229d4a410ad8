"""From approved to issued. The `approved` row is the job; any worker may take it, at any time."""

import hashlib
import logging
from datetime import timedelta

from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.db import transaction
from django.db.models import F, QuerySet
from django.utils import timezone

from labsite.accounts.models import Seal
from labsite.audit.services import lock, write
from labsite.core.jobs import pause_after
from labsite.measurements.services.catalogue import add_measured_entry
from protocols.models import Protocol, Status
from protocols.pdf import sealed_pdf
from protocols.printout import Printout
from protocols.services.corrections import supersede
from protocols.services.letters import announce

logger = logging.getLogger(__name__)

# If a worker dies, another takes over after this long. If it was only slow, both render and
# the first to finish wins.
LEASE = timedelta(minutes=2)


def due_protocols() -> QuerySet[Protocol]:
    due = Protocol.objects.filter(status=Status.APPROVED, render_due_at__lte=timezone.now())
    return due.order_by("id")


def release_leases() -> None:
    """For a worker that is the only one: whatever was being rendered before it started is not."""
    Protocol.objects.filter(status=Status.APPROVED).update(render_due_at=timezone.now())


def issue(protocol_id: int) -> None:
    """Render and store the PDF, unless that is done, or in another worker's hands."""
    lease = {"render_due_at": timezone.now() + LEASE, "render_attempts": F("render_attempts") + 1}
    if not due_protocols().filter(pk=protocol_id).update(**lease):
        return
    protocol = Protocol.objects.get(pk=protocol_id)
    try:
        seal = Seal.objects.latest("id")
        _store(protocol, sealed_pdf(protocol, seal), seal)
    except Exception as error:
        logger.exception("Protocol %s could not be issued", protocol.number)
        pause = pause_after(protocol.render_attempts)
        Protocol.objects.filter(pk=protocol_id, status=Status.APPROVED).update(
            render_due_at=timezone.now() + pause, render_error=f"{type(error).__name__}: {error}"
        )


@transaction.atomic
def _store(protocol: Protocol, pdf: bytes, seal: Seal) -> None:
    protocol = lock(protocol)
    if protocol.status != Status.APPROVED:
        return
    # Storage picks a free name, so a file left by a worker that died here is never overwritten.
    name = default_storage.save(
        f"protocols/{protocol.year}/{protocol.sequence:05}.pdf", ContentFile(pdf)
    )
    issued = {"status": Status.ISSUED, "pdf": name, "sha256": hashlib.sha256(pdf).hexdigest()}
    write(None, protocol, {**issued, "seal": seal, "render_due_at": None, "render_error": ""})
    if protocol.replaces:
        supersede(protocol.replaces, protocol)
    announce(protocol)
    if found := Printout.of(protocol).report.for_catalogue():
        add_measured_entry(found, protocol.number)
    logger.info("Protocol %s issued", protocol.number)
