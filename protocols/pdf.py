"""Turns a printout into a PDF."""

import threading
from typing import Any

from django.http import HttpResponse

from protocols.printout import Printout

_renderer_busy = threading.Lock()  # Pango's objects are not to be shared between threads


class RenderError(Exception):
    pass


def render_pdf(printout: Printout) -> bytes:
    html = printout.render("protocols/print.html")
    with _renderer_busy:
        return bytes(lay_out(html).write_pdf())


def draft_response(printout: Printout) -> HttpResponse:
    """With no number and marked as a draft, whatever has happened to it since."""
    headers = {"Content-Disposition": 'inline; filename="draft.pdf"'}
    pdf = render_pdf(Printout(printout.facts))
    return HttpResponse(pdf, content_type="application/pdf", headers=headers)


def lay_out(html: str) -> Any:
    # Imported late: it takes a second and needs Pango, and most commands print nothing.
    from weasyprint import HTML
    from weasyprint.urls import FatalURLFetchingError

    from protocols.fetcher import AssetFetcher

    try:
        return HTML(string=html, url_fetcher=AssetFetcher(fail_on_errors=True)).render()
    except FatalURLFetchingError as error:  # a BaseException, which would end the worker
        raise RenderError(str(error)) from error
