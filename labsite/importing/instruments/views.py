from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from labsite.accounts.access import SignedInRequest, allow
from labsite.accounts.roles import STAFF
from labsite.audit.pages import bound_form
from labsite.importing.instruments.headings import INSTRUMENTS
from labsite.importing.instruments.reading import InstrumentList
from labsite.importing.lists.forms import ListForm
from labsite.importing.lists.table import Table


class InstrumentListForm(ListForm):
    table_label = gettext_lazy("Table of instruments")


@allow(STAFF)
def paste(request: SignedInRequest) -> HttpResponse:
    form = bound_form(request, InstrumentListForm)
    if form.attempt(lambda _answers: _add(request, Table(form.content(), INSTRUMENTS))):
        return redirect("instruments")
    return render(request, "instruments/instrument_list.html", {"form": form})


def _add(request: SignedInRequest, table: Table) -> None:
    listed = InstrumentList(table)
    added = listed.register(request.user)
    messages.success(request, _("Instruments added: %(count)s.") % {"count": len(added)})
    needing = (each for each in added if each.needs_certificate)
    if unverified := [str(each) for each in needing if not each.verified_until]:
        text = _("These have no certificate that is valid today: %(names)s.")
        messages.warning(request, text % {"names": "; ".join(unverified)[:300]})
    if names := dict.fromkeys(listed.unknown_kinds):
        text = _("These were taken for “Other instrument”: %(names)s.")
        messages.info(request, text % {"names": "; ".join(names)[:300]})
    for note in table.notes():
        messages.info(request, note)
