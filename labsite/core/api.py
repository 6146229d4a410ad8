"""How the API filters and pages its lists and reports a refusal."""

import json
import math
import re
from datetime import datetime
from io import BytesIO
from typing import IO, Any

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db.models import QuerySet
from django.utils.translation import gettext as _
from django_filters.rest_framework import DjangoFilterBackend
from django_filters.utils import translate_validation
from rest_framework import negotiation, pagination, parsers, serializers, status
from rest_framework.exceptions import NotFound, ParseError
from rest_framework.response import Response

from calculations.documents import InputError
from labsite.core.errors import Conflict
from labsite.core.forms import read_number
from labsite.core.sizes import excess_of_body


class Pagination(pagination.CursorPagination):
    """Lists the newest first, by a cursor, which skips and repeats nothing as rows are added."""

    ordering = "-id"
    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 500

    def decode_cursor(self, request: Any) -> Any:
        cursor = super().decode_cursor(request)
        if cursor and not re.fullmatch(r"[0-9]{1,18}", str(cursor.position or 0)):
            raise NotFound(self.invalid_cursor_message)
        return cursor

    def get_paginated_response(self, data: Any) -> Response:
        return Response({"next": self.get_next_link(), "results": data})

    def get_paginated_response_schema(self, schema: dict[str, Any]) -> dict[str, Any]:
        link = {"type": ["string", "null"], "format": "uri"}
        return {
            "type": "object",
            "required": ["next", "results"],
            "properties": {"next": link, "results": schema},
        }


class FilterBackend(DjangoFilterBackend):
    def filter_queryset(self, request: Any, queryset: QuerySet, view: Any) -> QuerySet:
        filters = self.get_filterset(request, queryset, view)
        if filters is None:
            return queryset
        if not filters.is_valid():
            raise translate_validation(filters.errors)
        return filters.between_ids()


class Figure(serializers.FloatField):
    """A finite number. A string is read as on the pages, so `"45,3"` will do."""

    def to_internal_value(self, data: Any) -> float:
        if isinstance(data, str):
            return read_number(data)
        if isinstance(data, bool) or not math.isfinite(number := super().to_internal_value(data)):
            self.fail("invalid")
        return number


class Moment(serializers.DateTimeField):
    """A time that must have its offset: taken as UTC, it could land in the wrong period."""

    def enforce_timezone(self, value: datetime) -> datetime:
        if value.tzinfo is None:
            raise ValidationError(_("Give the time with its offset, such as +03:00."))
        return super().enforce_timezone(value)


class JSONParser(parsers.JSONParser):
    """Reads JSON, and refuses what could be neither stored nor quoted in an answer."""

    def parse(self, stream: IO[Any], *args: Any, **kwargs: Any) -> Any:
        if excess := excess_of_body(body := stream.read()):
            raise ParseError(excess)
        try:
            data = super().parse(BytesIO(body), *args, **kwargs)
            encoded = json.dumps(data, ensure_ascii=False).encode()
        except (RecursionError, UnicodeEncodeError):
            raise ParseError from None
        if b"\\u0000" in encoded:
            raise ParseError
        return data


def valid(serializer_class: type[serializers.Serializer], data: Any) -> dict[str, Any]:
    serializer = serializer_class(data=data)
    serializer.is_valid(raise_exception=True)
    return dict(serializer.validated_data)


class AnyAcceptHeader(negotiation.DefaultContentNegotiation):
    """Lets a route that answers with a file be asked with any `Accept` header."""

    def select_renderer(self, request: Any, renderers: Any, format_suffix: Any = None) -> Any:
        return renderers[0], renderers[0].media_type


def handle_exception(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, InputError):
        problems = {path: [problem] for path, problem in error.problems.items()}
        return Response(problems, status.HTTP_400_BAD_REQUEST)
    if isinstance(error, Conflict):
        return Response({"detail": " ".join(error.messages)}, status.HTTP_409_CONFLICT)
    if isinstance(error, ValidationError):
        problems = error.message_dict if hasattr(error, "error_dict") else {}
        general = problems.pop(NON_FIELD_ERRORS, []) if problems else error.messages
        if general:
            problems["non_field_errors"] = general
        return Response(problems, status.HTTP_400_BAD_REQUEST)
    from rest_framework.views import exception_handler  # it loads the parser above

    return exception_handler(error, context)


def figures_by_key() -> serializers.DictField:
    return serializers.DictField(child=Figure(allow_null=True), required=False)
