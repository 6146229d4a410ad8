from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.response import Response

from labsite.accounts.roles import MANAGERS, STAFF
from labsite.audit.api import RecordSerializer, RecordViewSet
from labsite.core.api import Figure, figures_by_key, valid
from labsite.measurements.models import (
    CatalogueEntry,
    Limit,
    MethodProfile,
    Requirement,
)
from labsite.references.filters import CatalogueFilters, ReferenceFilters
from labsite.references.forms import CatalogueEntryForm, LimitForm, RequirementForm
from labsite.references.services import confirmation
from labsite.references.services.catalogue import save_entry

_CONFIRMATION = ["confirmed_by", "confirmed_at"]


class ConfirmationSerializer(serializers.Serializer):
    version = serializers.IntegerField(required=False, help_text="The version that was checked")


class ReferenceViewSet(RecordViewSet):
    filterset_class = ReferenceFilters
    roles = STAFF
    action_roles = {"confirm": MANAGERS}
    save = confirmation.save_reference

    @extend_schema(request=ConfirmationSerializer)
    @action(detail=True, methods=["post"])
    def confirm(self, request: Any, pk: str) -> Response:
        """A manager says that the figures agree with their source. A later change undoes it."""
        record = confirmation.confirm(
            request.user, self.get_object(), **valid(ConfirmationSerializer, request.data)
        )
        return Response(self.get_serializer(record).data)


class LimitSerializer(RecordSerializer):
    octaves = figures_by_key()

    class Meta:
        model = Limit
        fields = ["id", "version", "archived", *LimitForm.Meta.fields, "octaves", *_CONFIRMATION]
        read_only_fields = _CONFIRMATION


class LimitViewSet(ReferenceViewSet):
    queryset = Limit.objects.all()
    serializer_class = LimitSerializer


class RequirementSerializer(RecordSerializer):
    class Meta:
        model = Requirement
        fields = ["id", "version", "archived", *RequirementForm.Meta.fields, *_CONFIRMATION]
        read_only_fields = _CONFIRMATION


class RequirementViewSet(ReferenceViewSet):
    queryset = Requirement.objects.all()
    serializer_class = RequirementSerializer


class ProfileSerializer(RecordSerializer):
    rules = serializers.DictField(required=False)

    class Meta:
        model = MethodProfile
        fields = [
            "id",
            "version",
            "archived",
            "method",
            "name",
            "basis",
            "measurement_method",
            "rules",
            *_CONFIRMATION,
        ]
        read_only_fields = _CONFIRMATION


class ProfileViewSet(ReferenceViewSet):
    queryset = MethodProfile.objects.all()
    serializer_class = ProfileSerializer


class CatalogueEntrySerializer(RecordSerializer):
    levels = serializers.ListField(child=Figure(), required=False)
    insulation = serializers.ListField(child=Figure(), required=False)

    class Meta:
        model = CatalogueEntry
        fields = ["id", "version", "archived", *CatalogueEntryForm.Meta.fields, "protocol_number"]
        read_only_fields = ["protocol_number"]


class CatalogueViewSet(RecordViewSet):
    queryset = CatalogueEntry.objects.all()
    serializer_class = CatalogueEntrySerializer
    filterset_class = CatalogueFilters
    roles = STAFF
    save = save_entry
