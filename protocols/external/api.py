from typing import Any

from django.http import FileResponse
from django.utils.translation import gettext_lazy as _
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.response import Response

from labsite.accounts.roles import MANAGERS, READERS, STAFF
from labsite.audit.api import RecordSerializer, VisibleRecordsViewSet
from labsite.core.api.answers import AnyAcceptHeader
from labsite.core.api.parsing import valid
from labsite.core.lists.filters import DayFilter, Filters, IdFilter, SearchFilter
from protocols.api.protocols import ReasonSerializer
from protocols.external import files, services
from protocols.external.pdf import LARGEST_PDF
from protocols.models import ExternalProtocol

_STAFF_FIELDS = ("request", "series")
_SET_BY_LABSITE = (
    *("status", "sha256", "client_name", "superseded_by", "withdrawn_at", "withdraw_reason"),
    "detached_at",
)


class ExternalProtocolSerializer(RecordSerializer):
    """A protocol made elsewhere. A client sees no staff fields and no other client's protocol."""

    original = serializers.FileField(
        write_only=True,
        required=False,
        help_text=f"The PDF, as multipart, up to {LARGEST_PDF} MB. A PATCH attaches it later",
    )

    class Meta:
        model = ExternalProtocol
        fields = [
            *("id", "version", "number", "series", "issue_date", "client", "subject", "address"),
            *("request", "original", "supersedes", "replace_reason", *_SET_BY_LABSITE),
        ]
        read_only_fields = _SET_BY_LABSITE
        extra_kwargs = {
            "number": {
                "required": False,
                "allow_blank": True,
                "help_text": "Without it, the next one of `series` is taken",
            },
            "series": {"help_text": "null is the main series, or none"},
            "issue_date": {"required": False, "help_text": "By default today"},
            "supersedes": {"help_text": "It is replaced once this one has its PDF"},
        }

    def to_representation(self, instance: ExternalProtocol) -> dict[str, Any]:
        fields = super().to_representation(instance)
        if self.context["request"].user.is_lab_staff:
            return fields
        if not instance.client_sees_replacement:
            fields["superseded_by"] = None
        if not instance.client_sees_replaced:
            fields |= {"supersedes": None, "replace_reason": ""}
        return {name: value for name, value in fields.items() if name not in _STAFF_FIELDS}


class ExternalProtocolFilters(Filters):
    q = SearchFilter()
    client = IdFilter()
    date_from = DayFilter("issue_date", "gte", _("Issued from"))
    date_to = DayFilter("issue_date", "lte", _("Issued until"))
    status = filters.ChoiceFilter(choices=ExternalProtocol.Status)


class ExternalProtocolViewSet(
    mixins.CreateModelMixin,
    mixins.RetrieveModelMixin,
    mixins.UpdateModelMixin,
    mixins.ListModelMixin,
    VisibleRecordsViewSet,
):
    """Protocols made elsewhere. Labsite has not checked their results."""

    queryset = ExternalProtocol.objects.select_related("supersedes", "superseded_by")
    serializer_class = ExternalProtocolSerializer
    filterset_class = ExternalProtocolFilters
    roles = MANAGERS
    action_roles = {"list": READERS, "retrieve": READERS, "pdf": READERS, "history": STAFF}

    def perform_create(self, serializer: Any) -> None:
        serializer.write(self.request.user, services.save_external)

    perform_update = perform_create

    @extend_schema(responses={(200, "application/pdf"): bytes})
    @action(detail=True, content_negotiation_class=AnyAcceptHeader)
    def pdf(self, request: Any, pk: str) -> FileResponse:
        """The file as it was attached."""
        return files.download_pdf(request.user, self.get_object())

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"])
    def withdraw(self, request: Any, pk: str) -> Response:
        """Withdraw it for good, with or without its PDF. Its number stays taken."""
        return self._with_reason(request, services.withdraw)

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"])
    def detach(self, request: Any, pk: str) -> Response:
        """Take off a file that was attached by mistake. It is kept, and the log names it."""
        return self._with_reason(request, services.detach)

    def _with_reason(self, request: Any, service: Any) -> Response:
        protocol = service(request.user, self.get_object(), **valid(ReasonSerializer, request.data))
        return Response(self.get_serializer(protocol).data)
