from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from labsite.accounts.access import SignedInRequest, allow
from labsite.accounts.forms import SeriesForm
from labsite.accounts.models import NumberSeries
from labsite.accounts.roles import ADMINISTRATORS
from labsite.accounts.series import save_series
from labsite.audit.pages import archive_record, edit_record


def _series(request: SignedInRequest, pk: int) -> NumberSeries:
    return get_object_or_404(NumberSeries.objects.visible_to(request.user), pk=pk)


@allow(ADMINISTRATORS)
def edit(request: SignedInRequest, pk: int | None = None) -> HttpResponse:
    series = NumberSeries(number_pattern="") if pk is None else _series(request, pk)
    return edit_record(
        request,
        SeriesForm,
        series,
        save_series,
        then=lambda saved: reverse("laboratory", fragment="series"),
        template="accounts/series.html",
        title=series.name or _("New number series"),
    )


@allow(ADMINISTRATORS)
@require_POST
def archive(request: SignedInRequest, pk: int) -> HttpResponse:
    return archive_record(request, _series(request, pk), save_series)
