"""Turns a printout into a PDF."""

import threading

from django.http import HttpResponse

from protocols.printout import Printout

_renderer_busy = threading.Lock()  # Pango's objects are not to be shared between threads


def render_pdf(printout: Printout) -> bytes:
    # Imported late: WeasyPrint is slow to load and needs Pango, and most commands print nothing.
    from protocols.renderer import pdf_of

    html = printout.document()
    with _renderer_busy:
        return pdf_of(html)


def draft_response(printout: Printout) -> HttpResponse:
    """With no number and marked as a draft, whatever has happened to it since."""
    headers = {"Content-Disposition": 'inline; filename="draft.pdf"'}
    pdf = render_pdf(Printout(printout.facts))
    return HttpResponse(pdf, content_type="application/pdf", headers=headers)
