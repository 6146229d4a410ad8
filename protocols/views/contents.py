"""What a protocol's page opens on demand: a part, a point, a figure, or the whole document."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from labsite.accounts.access import SignedInRequest, allow
from labsite.accounts.roles import STAFF
from labsite.core.text.table_numbers import with_tables_numbered
from labsite.entry.history_sheets import ExportedHistory
from labsite.entry.results_workbook import ExportedPart, parts_workbook
from labsite.methods.wording.working import render_working
from protocols.models import Protocol
from protocols.own_forms.kinds import HISTORY_KINDS
from protocols.printing.part import PrintedPart
from protocols.services.fragments import document_of
from protocols.snapshot import Layout

T = TypeVar("T")


def open_protocol(request: SignedInRequest, pk: int) -> Protocol:
    return get_object_or_404(Protocol.objects.visible_to(request.user).defer("snapshot"), pk=pk)


def page_of_the_parts(protocol: Protocol) -> str:
    return (protocol if len(protocol.parts) > 1 else protocol.measurement).get_absolute_url()


def _at(items: Sequence[T], index: str) -> T:
    if index not in map(str, range(len(items))):
        raise Http404
    return items[int(index)]


def _part(protocol: Protocol, index: str) -> PrintedPart:
    return PrintedPart(_at(protocol.facts.parts, index), int(index))


def _shares(part: PrintedPart, layout: Layout, *items: str) -> list[str]:
    """Render a part's share of each item by itself, with no reference to other pages."""
    laid_out = replace(part, facts=part.facts.model_copy(update={"layout": layout}))
    return [with_tables_numbered(laid_out.share_of(item, None)) for item in items]


@allow(STAFF)
def document(request: SignedInRequest, pk: int) -> HttpResponse:
    protocol = open_protocol(request, pk)
    context = {"protocol": protocol, "document": document_of(protocol)}
    return render(request, "protocols/sign_off/document.html", context)


@allow(STAFF)
def part(request: SignedInRequest, pk: int) -> HttpResponse:
    """Show a part's results in brief; or with `point`, that point's table A.1 or A.2."""
    protocol = open_protocol(request, pk)
    part = _part(protocol, request.GET.get("part", "0"))
    sections = part.report.sections()
    if "point" in request.GET:
        report = {"sections": [_at(sections, request.GET["point"])]}
        html = render_to_string(f"{part.method.templates}/result.html", {"report": report})
        return HttpResponse(part.as_its_own(html))
    shares = _shares(part, "full", "conclusion", "addition")
    shares += _shares(part, "summary", "results", *HISTORY_KINDS)
    context = {"protocol": protocol, "part": part, "sections": sections, "shares": shares}
    return render(request, "protocols/sign_off/part.html", context)


@allow(STAFF)
def working(request: SignedInRequest, pk: int) -> HttpResponse:
    index = request.GET.get("path", "").rpartition(":")[0] or "0"
    part = _part(open_protocol(request, pk), index)
    return render_working(request, part.result, part.method)


def _exported(part: PrintedPart) -> ExportedPart:
    histories = [
        ExportedHistory(each.point, each.facts.analysis, each.uses) for each in part.histories
    ]
    return ExportedPart(part.title, part.report, part.remarks(), part.facts.reasons, histories)


@allow(STAFF)
def workbook(request: SignedInRequest, pk: int) -> HttpResponse:
    protocol = open_protocol(request, pk)
    titles = [
        f"{protocol} · {protocol.status_in_words}",
        f"{protocol.client_name} · {protocol.address}",
        _("Working figures, not a protocol."),
    ]
    parts = [_exported(PrintedPart(each)) for each in protocol.facts.parts]
    return parts_workbook(f"protocol-{protocol.number or pk}", titles, parts)
