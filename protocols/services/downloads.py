"""Every download of an issued file is logged. One with no actor was made by a link."""

from django.http import FileResponse

from labsite.accounts.models import User
from labsite.audit.models import Change
from labsite.audit.noted_entries import log_without_waiting
from labsite.core.files import download
from protocols.models import Protocol, Signature


def download_pdf(actor: User | None, protocol: Protocol) -> FileResponse:
    response = download(protocol.pdf, protocol.file_name)
    log_without_waiting(actor, [protocol], Change.Action.DOWNLOADED)
    return response


def download_signature(actor: User | None, signature: Signature) -> FileResponse:
    """Named so that a signing program finds the PDF beside it."""
    response = download(signature.file, f"{signature.protocol.file_name}.pdf")
    log_without_waiting(actor, [signature], Change.Action.DOWNLOADED)
    return response
