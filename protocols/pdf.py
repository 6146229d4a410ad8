"""Turns a printout into a PDF."""

import json
import threading
from collections.abc import Mapping

from django.http import HttpResponse

from labsite.accounts.models import Seal
from labsite.accounts.seals import key_path
from protocols.models import Protocol
from protocols.prerequisites import check_prerequisites
from protocols.printout import Printout
from protocols.snapshot import ATTACHMENT_NAME

_renderer_busy = threading.Lock()  # Pango's objects are not to be shared between threads


def render_pdf(html: str, attachments: Mapping[str, bytes] | None = None) -> bytes:
    check_prerequisites()
    # Imported late: WeasyPrint is slow to load and needs Pango, and most commands print nothing.
    from protocols.renderer import pdf_of

    with _renderer_busy:
        return pdf_of(html, attachments)


def sealed_pdf(protocol: Protocol, key: Seal) -> bytes:
    from protocols.seal import certificates_in, seal  # pyHanko too is slow to load

    printout, chain = Printout.of(protocol), certificates_in(key.chain.encode())
    assert printout.approval
    approval = printout.approval.model_dump(mode="json")
    approval["certificates"] = [each.sha256.hex() for each in chain]
    snapshot = json.dumps({**protocol.snapshot, "approval": approval}, ensure_ascii=False)
    pdf = render_pdf(printout.document(), {ATTACHMENT_NAME: snapshot.encode()})
    return seal(pdf, key_path(key.fingerprint).read_bytes(), chain)


def draft_response(printout: Printout) -> HttpResponse:
    """With no number and marked as a draft, whatever has happened to it since."""
    return pdf_response(Printout(printout.facts).document(), "draft")


def pdf_response(html: str, name: str) -> HttpResponse:
    headers = {
        "Content-Disposition": f'inline; filename="{name}.pdf"',
        "Content-Security-Policy": "frame-ancestors 'none'",  # the usual one would block the viewer
    }
    return HttpResponse(render_pdf(html), content_type="application/pdf", headers=headers)
