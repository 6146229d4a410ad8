from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from labsite.accounts.roles import MANAGERS, STAFF
from labsite.audit.api import PicturedSerializer, PicturedViewSet, RecordSerializer, RecordViewSet
from labsite.core.api import Figure, valid
from labsite.core.schema import pydantic_field
from labsite.measurements.api.calculate import ANY_DOCUMENT, ANY_RESULT, FINDINGS
from labsite.measurements.evaluation import evaluate
from labsite.measurements.filters import (
    AttachmentFilters,
    CatalogueFilters,
    MeasurementFilters,
    ReadingFilters,
    ReferenceFilters,
)
from labsite.measurements.forms import DETAILS, CatalogueEntryForm, LimitForm
from labsite.measurements.models import (
    Attachment,
    CatalogueEntry,
    Limit,
    Measurement,
    MeterFile,
    MethodProfile,
    Reading,
)
from labsite.measurements.services import references
from labsite.measurements.services.attachments import save_attachment
from labsite.measurements.services.catalogue import save_entry
from labsite.measurements.services.measurements import (
    copy_variant,
    repeat_measurement,
    save_measurement,
)
from labsite.measurements.services.readings import save_reading

_CONFIRMATION = ["confirmed_by", "confirmed_at"]


def _figures() -> serializers.DictField:
    return serializers.DictField(child=Figure(allow_null=True), required=False)


class MeasurementSerializer(RecordSerializer):
    setup = serializers.DictField(required=False, help_text="The method's own settings")
    reasons = serializers.DictField(
        child=serializers.CharField(allow_blank=True, allow_null=True),
        required=False,
        help_text="The reason for each deviation, by `code` or `code.cause`",
    )

    class Meta:
        model = Measurement
        fields = [
            *("id", "version", "archived", "project", "method", "locked", "setup"),
            *DETAILS,
            *("reasons", "conclusion", "other_attachments"),
        ]
        read_only_fields = ["locked"]


class EvaluationSerializer(serializers.Serializer):
    document = pydantic_field(ANY_DOCUMENT, allow_null=True)
    result = pydantic_field(ANY_RESULT, allow_null=True)
    findings = pydantic_field(FINDINGS, help_text="The result's, and what the record still lacks")
    missing_reasons = serializers.ListField(child=serializers.CharField())
    can_be_submitted = serializers.BooleanField()


class MeasurementViewSet(RecordViewSet):
    queryset = Measurement.objects.prefetch_related("staff", "instruments", "points", "limits")
    serializer_class = MeasurementSerializer
    filterset_class = MeasurementFilters
    roles = STAFF
    save = save_measurement

    @extend_schema(responses=EvaluationSerializer)
    @action(detail=True)
    def result(self, request: Request, pk: str) -> Response:
        """The result of the readings as they now stand."""
        return Response(EvaluationSerializer(evaluate(self.get_object())).data)

    @extend_schema(request=None, responses={201: MeasurementSerializer})
    @action(detail=True, methods=["post"])
    def copy(self, request: Any, pk: str) -> Response:
        """Start a variant of a prediction, with the same inputs."""
        variant = copy_variant(request.user, self.get_object())
        return Response(self.get_serializer(variant).data, status.HTTP_201_CREATED)

    @extend_schema(request=None, responses={201: MeasurementSerializer})
    @action(detail=True, methods=["post"])
    def repeat(self, request: Any, pk: str) -> Response:
        """Start a measurement with the same points, instruments and limits, and no readings."""
        repeated = repeat_measurement(request.user, self.get_object())
        return Response(self.get_serializer(repeated).data, status.HTTP_201_CREATED)


class AttachmentSerializer(PicturedSerializer):
    class Meta:
        model = Attachment
        fields = [*PicturedSerializer.FIELDS, "measurement", "caption"]


class AttachmentViewSet(PicturedViewSet):
    queryset = Attachment.objects.all()
    serializer_class = AttachmentSerializer
    filterset_class = AttachmentFilters
    roles = STAFF
    save = save_attachment


class MeterFileSerializer(serializers.ModelSerializer):
    class Meta:
        model = MeterFile
        fields = ["id", "name", "sha256"]


class ReadingSerializer(RecordSerializer):
    levels = _figures()
    octaves = _figures()
    thirds = _figures()
    extras = _figures()
    events = serializers.ListField(child=Figure(), required=False)
    files = MeterFileSerializer(many=True, read_only=True)

    class Meta:
        model = Reading
        fields = [
            *("id", "version", "archived", "measurement", "point", "period", "role", "position"),
            *("start", "duration", "levels", "octaves", "thirds", "extras", "events"),
            *("overload", "excluded", "files"),
        ]
        extra_kwargs = {"position": {"required": False}}


class ReadingViewSet(RecordViewSet):
    queryset = Reading.objects.prefetch_related("files")
    serializer_class = ReadingSerializer
    filterset_class = ReadingFilters
    roles = STAFF
    save = save_reading


class ConfirmationSerializer(serializers.Serializer):
    version = serializers.IntegerField(required=False, help_text="The version that was checked")


class ReferenceViewSet(RecordViewSet):
    filterset_class = ReferenceFilters
    roles = STAFF
    action_roles = {"confirm": MANAGERS}
    save = references.save_reference

    @extend_schema(request=ConfirmationSerializer)
    @action(detail=True, methods=["post"])
    def confirm(self, request: Any, pk: str) -> Response:
        """A manager says that the figures agree with their source. A later change undoes it."""
        record = references.confirm(
            request.user, self.get_object(), **valid(ConfirmationSerializer, request.data)
        )
        return Response(self.get_serializer(record).data)


class LimitSerializer(RecordSerializer):
    octaves = _figures()

    class Meta:
        model = Limit
        fields = ["id", "version", "archived", *LimitForm.Meta.fields, "octaves", *_CONFIRMATION]
        read_only_fields = _CONFIRMATION


class LimitViewSet(ReferenceViewSet):
    queryset = Limit.objects.all()
    serializer_class = LimitSerializer


class ProfileSerializer(RecordSerializer):
    rules = serializers.DictField(required=False)

    class Meta:
        model = MethodProfile
        fields = ["id", "version", "archived", "method", "name", "basis", "rules", *_CONFIRMATION]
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
