"""Downloads of a protocol's PDF, and of the files that were taken off it."""

from copy import copy
from dataclasses import dataclass
from datetime import datetime

from django.http import FileResponse

from labsite.accounts.models import User
from labsite.audit.models import Change
from labsite.audit.noted_entries import log_without_waiting
from labsite.audit.services import changes_of
from labsite.core.files import download
from protocols.models import ExternalProtocol


@dataclass(frozen=True)
class TakenOff:
    """A file that was attached by mistake. Only the log still names it."""

    version: int  # of the protocol without it
    at: datetime
    name: str


def files_taken_off(protocol: ExternalProtocol) -> list[TakenOff]:
    changes = changes_of(protocol).filter(values__has_key="detached_at")
    return [TakenOff(each.record_version, each.at, each.values["original"][0]) for each in changes]


def download_pdf(actor: User, protocol: ExternalProtocol) -> FileResponse:
    response = download(protocol.original, protocol.file_name)
    log_without_waiting(actor, [protocol], Change.Action.DOWNLOADED)
    return response


def download_taken_off(protocol: ExternalProtocol, file: TakenOff) -> FileResponse:
    as_it_was = copy(protocol)
    as_it_was.original = file.name
    return download(as_it_was.original, f"taken-off-{protocol.number}")
