from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from labsite.accounts.access import SignedInRequest, allow
from labsite.accounts.filters import ClientFilters
from labsite.accounts.forms import ClientForm
from labsite.accounts.models import Client
from labsite.accounts.roles import EMPLOYEES
from labsite.accounts.services import save_client
from labsite.audit.pages import archive_record, edit_record
from labsite.core.listing import render_list


def _client(request: SignedInRequest, pk: int) -> Client:
    return get_object_or_404(Client.objects.visible_to(request.user), pk=pk)


@allow(EMPLOYEES)
def index(request: SignedInRequest) -> HttpResponse:
    clients = Client.objects.visible_to(request.user)
    return render_list(request, "accounts/clients.html", clients, ClientFilters)


@allow(EMPLOYEES)
def detail(request: SignedInRequest, pk: int) -> HttpResponse:
    return render(request, "accounts/client.html", {"record": _client(request, pk)})


@allow(EMPLOYEES)
def new(request: SignedInRequest) -> HttpResponse:
    return edit_record(request, ClientForm, Client(), save_client, title=_("New client"))


@allow(EMPLOYEES)
def edit(request: SignedInRequest, pk: int) -> HttpResponse:
    return edit_record(request, ClientForm, _client(request, pk), save_client)


@allow(EMPLOYEES)
@require_POST
def archive(request: SignedInRequest, pk: int) -> HttpResponse:
    return archive_record(request, _client(request, pk), save_client)
