"""The manager's list of protocols that this release would not have issued as they are."""

from django.http import HttpResponse
from django.shortcuts import render

from labsite.accounts.access import SignedInRequest, allow
from labsite.accounts.roles import MANAGERS
from labsite.core.listing import page_of
from protocols.checking.figures import this_release
from protocols.services import rechecking

_SECONDS_A_REQUEST = 1.5
_PAGE_SIZE = 10  # each is put into words, which renders it twice


@allow(MANAGERS)
def index(request: SignedInRequest) -> HttpResponse:
    rechecking.recheck_for(_SECONDS_A_REQUEST)
    total, left = rechecking.valid().count(), rechecking.unchecked().count()
    context = {
        "release": this_release(),
        "total": total,
        "left": left,
        "done": total - left,
        "found": rechecking.affected().count(),
    }
    if "HX-Request" in request.headers:  # the page asks again and again, until none is left
        headers = {} if left else {"HX-Refresh": "true"}
        response = render(request, "protocols/sign_off/recheck_progress.html", context)
        return HttpResponse(response.content, headers=headers)
    page = page_of(rechecking.affected(), request.GET.get("page"), _PAGE_SIZE)
    rows = [(protocol, rechecking.recheck(protocol)) for protocol in page.rows]
    return render(
        request, "protocols/sign_off/recheck.html", {**context, "page": page, "rows": rows}
    )
