"""From approved to issued. The `approved` row is the job; any worker may take it, at any time."""

import hashlib
import logging
from datetime import timedelta
from pathlib import PurePosixPath

from django.conf import settings
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.db import transaction
from django.db.models import F, QuerySet
from django.utils import timezone

from labsite.accounts.models import Seal
from labsite.accounts.seals import seal_in_force
from labsite.audit.services import Values, lock, write
from labsite.core.jobs import pause_after
from labsite.references.services.catalogue import add_measured_entry
from protocols.models import Protocol, Status
from protocols.pdf.making import sealed_pdf
from protocols.printing.part import PrintedPart
from protocols.services.corrections import supersede
from protocols.services.letters import announce

logger = logging.getLogger(__name__)


def due_protocols() -> QuerySet[Protocol]:
    due = Protocol.objects.filter(status=Status.APPROVED, render_due_at__lte=timezone.now())
    return due.order_by("id")


def release_leases() -> None:
    """Make every unfinished render due now. Only a sole worker may call it, as it starts."""
    Protocol.objects.filter(status=Status.APPROVED).update(render_due_at=timezone.now())


def issue(protocol_id: int) -> None:
    """Render and store the PDF, unless that is done, or in another worker's hands."""
    # If this worker dies, another takes over when the lease ends. If it was only slow, both
    # render, and the first to finish wins.
    until = timezone.now() + timedelta(seconds=settings.RENDER_LEASE_SECONDS)
    lease = {"render_due_at": until, "render_attempts": F("render_attempts") + 1}
    if not due_protocols().filter(pk=protocol_id).update(**lease):
        return
    protocol = Protocol.objects.get(pk=protocol_id)
    try:
        seal = seal_in_force()
        measured = _for_the_catalogue(protocol)
        _store(protocol, sealed_pdf(protocol, seal), seal, measured)
    except Exception as error:
        logger.exception("Protocol %s could not be issued", protocol.number)
        pause = pause_after(protocol.render_attempts)
        Protocol.objects.filter(pk=protocol_id, status=Status.APPROVED).update(
            render_due_at=timezone.now() + pause, render_error=f"{type(error).__name__}: {error}"
        )


def _for_the_catalogue(protocol: Protocol) -> list[Values]:
    reports = (PrintedPart(part, is_on_paper=True).report for part in protocol.facts.parts)
    return [found for report in reports if (found := report.for_catalogue())]


@transaction.atomic
def _store(protocol: Protocol, pdf: bytes, seal: Seal, measured: list[Values]) -> None:
    protocol = lock(protocol)
    if protocol.status != Status.APPROVED:
        return
    series = f"series{protocol.series_id}-" if protocol.series_id else ""
    place = f"{protocol.year}/{series}{protocol.sequence:05}"
    stem = f"protocols/{place}-{protocol.snapshot_digest[:8]}"
    name = default_storage.save(f"{stem}.pdf", ContentFile(pdf))  # it never overwrites
    if name != f"{stem}.pdf":
        transaction.on_commit(lambda: _remove_leftovers(stem, name), robust=True)
    issued = {"status": Status.ISSUED, "pdf": name, "sha256": hashlib.sha256(pdf).hexdigest()}
    write(None, protocol, {**issued, "seal": seal, "render_due_at": None, "render_error": ""})
    if protocol.supersedes:
        supersede(protocol.supersedes, protocol)
    announce(protocol)
    for entry in measured:
        add_measured_entry(entry, protocol.number)
    logger.info("Protocol %s issued", protocol.number)


def _remove_leftovers(stem: str, issued: str) -> None:
    """Of workers that died between storing this protocol's file and committing its row."""
    folder = PurePosixPath(stem).parent
    for name in (f"{folder}/{each}" for each in default_storage.listdir(str(folder))[1]):
        if name.startswith(stem) and name != issued:
            default_storage.delete(name)
