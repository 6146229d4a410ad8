from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from labsite.accounts.access import SignedInRequest, allow
from labsite.accounts.models import Laboratory
from labsite.accounts.roles import STAFF
from labsite.audit.pages import archive_record, edit_record
from labsite.core.listing import render_list
from labsite.projects.filters import ProjectFilters
from labsite.projects.forms import ROOM, PointForm, ProjectForm
from labsite.projects.models import Point, Project
from labsite.projects.services.points import save_point
from labsite.projects.services.projects import save_project


def project_or_404(request: SignedInRequest, pk: int) -> Project:
    return get_object_or_404(Project.objects.visible_to(request.user), pk=pk)


def _point(request: SignedInRequest, pk: int) -> Point:
    return get_object_or_404(Point.objects.visible_to(request.user), pk=pk)


@allow(STAFF)
def index(request: SignedInRequest) -> HttpResponse:
    projects = Project.objects.visible_to(request.user).select_related("client")
    return render_list(request, "projects/projects.html", projects, ProjectFilters)


@allow(STAFF)
def detail(request: SignedInRequest, pk: int) -> HttpResponse:
    return render(request, "projects/project.html", {"record": project_or_404(request, pk)})


@allow(STAFF)
def new(request: SignedInRequest) -> HttpResponse:
    initial = {"client": request.GET.get("client"), "time_zone": Laboratory.objects.get().time_zone}
    return edit_record(
        request, ProjectForm, Project(), save_project, initial=initial, title=_("New project")
    )


@allow(STAFF)
def edit(request: SignedInRequest, pk: int) -> HttpResponse:
    return edit_record(request, ProjectForm, project_or_404(request, pk), save_project)


@allow(STAFF)
@require_POST
def archive(request: SignedInRequest, pk: int) -> HttpResponse:
    return archive_record(request, project_or_404(request, pk), save_project)


def _like_the_last_point(project: Project) -> dict[str, Any]:
    """Points come in threes in one place, so the next starts as a copy of the last."""
    last = project.points.order_by("id").last()
    shared = (
        {name: getattr(last, name) for name in ("location", "height", *ROOM.names)} if last else {}
    )
    return {"name": _("Point %(number)s") % {"number": project.points.count() + 1}, **shared}


@allow(STAFF)
def new_point(request: SignedInRequest, pk: int) -> HttpResponse:
    project = project_or_404(request, pk)
    return edit_record(
        request,
        PointForm,
        Point(project=project),
        save_point,
        then=lambda saved: request.path if "again" in request.POST else saved.get_absolute_url(),
        initial=_like_the_last_point(project),
        title=_("New measurement point"),
        parent=project,
        offers_another=True,
    )


@allow(STAFF)
def edit_point(request: SignedInRequest, pk: int) -> HttpResponse:
    point = _point(request, pk)
    return edit_record(
        request, PointForm, point, save_point, parent=point.project, archive_route="point-archive"
    )


@allow(STAFF)
@require_POST
def archive_point(request: SignedInRequest, pk: int) -> HttpResponse:
    return archive_record(request, _point(request, pk), save_point)
