from django.http import FileResponse, HttpResponse
from django.shortcuts import get_object_or_404
from django.views.decorators.http import require_POST

from labsite.accounts.access import SignedInRequest, allow
from labsite.accounts.roles import MANAGERS, READERS
from labsite.audit.pages import archive_record
from protocols.models import Signature
from protocols.services import downloads, signatures


def _signature(request: SignedInRequest, pk: int) -> Signature:
    return get_object_or_404(Signature.objects.visible_to(request.user), pk=pk)


@allow(READERS)
def download(request: SignedInRequest, pk: int) -> FileResponse:
    return downloads.download_signature(request.user, _signature(request, pk))


@allow(MANAGERS)
@require_POST
def archive(request: SignedInRequest, pk: int) -> HttpResponse:
    return archive_record(request, _signature(request, pk), signatures.archive_signature)
