from labsite.accounts.roles import STAFF
from labsite.audit.api import PicturedSerializer, PicturedViewSet, RecordSerializer, RecordViewSet
from labsite.projects.filters import MarkerFilters, PlanFilters, PointFilters, ProjectFilters
from labsite.projects.forms import PointForm, ProjectForm
from labsite.projects.models import Marker, Plan, Point, Project
from labsite.projects.services import save_marker, save_plan, save_point, save_project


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


class PointSerializer(RecordSerializer):
    class Meta:
        model = Point
        fields = ["id", "version", "archived", "project", *PointForm.Meta.fields]


class PointViewSet(RecordViewSet):
    queryset = Point.objects.all()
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
