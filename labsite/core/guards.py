"""What every request and response is held to: its size, and the content security policy."""

from collections.abc import Callable
from typing import Any, TypeVar

from django.conf import settings
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin
from django.utils.translation import gettext as _
from django.views.defaults import page_not_found

from labsite.core.files import MEGABYTE

View = TypeVar("View", bound=Callable[..., Any])

LARGEST_UPLOAD = 100  # MB; the file's own field then sets a lower limit
_POLICY = (
    "default-src 'self'; img-src 'self' data:; object-src 'none'; base-uri 'none'; "
    "form-action 'self'; frame-ancestors 'none'"
)


def takes_uploads_of(megabytes: int) -> Callable[[View], View]:
    def mark(view: View) -> View:
        vars(view)["largest_upload"] = megabytes
        return view

    return mark


def refusal(request: HttpRequest, text: str, status: int) -> HttpResponse:
    if request.path.startswith("/api/") or request.content_type == "application/json":
        return JsonResponse({"detail": text}, status=status)
    return render(request, "refusal.html", {"text": text}, status=status)


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    if request.path.startswith("/api/"):
        return refusal(request, _("Page not found"), 404)
    return page_not_found(request, exception)


def _largest_body(request: HttpRequest, view: Callable[..., Any]) -> int:
    plain = (settings.DATA_UPLOAD_MAX_MEMORY_SIZE or 0) // MEGABYTE
    if request.content_type != "multipart/form-data":
        return plain
    usual = plain if getattr(view, "is_public", False) else LARGEST_UPLOAD
    return getattr(view, "largest_upload", usual)


class GuardMiddleware(MiddlewareMixin):
    def process_view(
        self, request: HttpRequest, view: Callable[..., Any], args: Any, kwargs: Any
    ) -> HttpResponse | None:
        """Refuse a request by its stated length, unread. Django reads no more than is stated."""
        length, largest = str(request.META.get("CONTENT_LENGTH", "")), _largest_body(request, view)
        if not length and "Transfer-Encoding" in request.headers:  # it would be taken as empty
            return refusal(request, _("State the size of the request in Content-Length."), 411)
        if length.isdecimal() and int(length) > largest * MEGABYTE:
            return refusal(request, _("Send at most %(size)s MB at once.") % {"size": largest}, 413)
        return None

    def process_response(self, request: HttpRequest, response: HttpResponse) -> HttpResponse:
        response.setdefault("Content-Security-Policy", _POLICY)
        return response
