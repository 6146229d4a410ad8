from labsite.accounts.roles import STAFF
from labsite.audit.api import PicturedSerializer, PicturedViewSet, RecordSerializer, RecordViewSet
from labsite.projects.filters import (
    MarkerFilters,
    PlanFilters,
    PointFilters,
    ProjectFilters,
    RoomFilters,
)
from labsite.projects.forms import ProjectForm
from labsite.projects.models import Marker, Plan, Point, Project, Room
from labsite.projects.models.point import ROOM_FIELDS
from labsite.projects.services.building import save_distinct_room
from labsite.projects.services.plans import save_marker, save_plan
from labsite.projects.services.points import save_point
from labsite.projects.services.projects import save_project


class ProjectSerializer(RecordSerializer):
    class Meta:
        model = Project
        fields = ["id", "version", "archived", *ProjectForm.Meta.fields]


class ProjectViewSet(RecordViewSet):
    queryset = Project.objects.all()
    serializer_class = ProjectSerializer
    filterset_class = ProjectFilters
    roles = STAFF
    save = save_project


class RoomSerializer(RecordSerializer):
    class Meta:
        model = Room
        fields = [
            *("id", "version", "archived", "project", "section", "floor", "unit", "name"),
            *("length", "width", "height", "windowless", "furnished", "furnishing", "limits"),
        ]


class RoomViewSet(RecordViewSet):
    queryset = Room.objects.prefetch_related("limits")
    serializer_class = RoomSerializer
    filterset_class = RoomFilters
    roles = STAFF
    save = save_distinct_room


class PointSerializer(RecordSerializer):
    class Meta:
        model = Point
        fields = [
            "id",
            "version",
            "archived",
            "project",
            "name",
            "location",
            "height",
            "order",
            "description",
            "wall_distance",
            "window_distance",
            *ROOM_FIELDS,
            "in_room",
            "limits",
            "latitude",
            "longitude",
        ]


class PointViewSet(RecordViewSet):
    queryset = Point.objects.select_related("in_room").prefetch_related("limits")
    serializer_class = PointSerializer
    filterset_class = PointFilters
    roles = STAFF
    save = save_point


class PlanSerializer(PicturedSerializer):
    class Meta:
        model = Plan
        fields = [*PicturedSerializer.FIELDS, "project", "caption", "room_length", "room_width"]


class PlanViewSet(PicturedViewSet):
    queryset = Plan.objects.all()
    serializer_class = PlanSerializer
    filterset_class = PlanFilters
    roles = STAFF
    save = save_plan


class MarkerSerializer(RecordSerializer):
    class Meta:
        model = Marker
        fields = ["id", "version", "archived", "plan", "point", "source", "x", "y"]


class MarkerViewSet(RecordViewSet):
    queryset = Marker.objects.all()
    serializer_class = MarkerSerializer
    filterset_class = MarkerFilters
    roles = STAFF
    save = save_marker
