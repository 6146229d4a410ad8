from labsite.accounts.roles import STAFF
from labsite.audit.api import RecordSerializer, RecordViewSet
from labsite.projects.filters import PointFilters, ProjectFilters
from labsite.projects.forms import PointForm, ProjectForm
from labsite.projects.models import Point, Project
from labsite.projects.services import save_point, save_project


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
