from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from labsite.accounts.access import SignedInRequest, allow
from labsite.accounts.roles import STAFF
from labsite.audit.pages import bound_form
from labsite.importing.lists.table import Table
from labsite.importing.rooms.forms import RoomListForm
from labsite.importing.rooms.headings import ROOMS
from labsite.importing.rooms.reading import RoomList
from labsite.importing.rooms.uses import Uses
from labsite.projects.forms.rooms import confirmed_position
from labsite.projects.models import Project
from labsite.projects.services.building import add_rooms
from labsite.projects.views.projects import project_or_404


@allow(STAFF)
def paste(request: SignedInRequest, pk: int) -> HttpResponse:
    project, form = project_or_404(request, pk), bound_form(request, RoomListForm)
    if form.attempt(lambda _answers: _add(request, project, form)):
        if "measure" in request.POST:
            return redirect("measurement-new", project.pk, "noise")
        return redirect(project)
    context = {"form": form, "parent": project, "places": Uses().places()}
    return render(request, "projects/room_list.html", context)


def _add(request: SignedInRequest, project: Project, form: RoomListForm) -> None:
    table = Table(form.content(), ROOMS)
    rooms = RoomList(project, table).rooms(confirmed_position(form.cleaned_data))
    add_rooms(request.user, project, rooms)
    counts = {"rooms": len(rooms), "points": sum(len(each.points) for each in rooms)}
    messages.success(request, _("Rooms added: %(rooms)s. Points added: %(points)s.") % counts)
    if 0 < (count := sum(not each.limits for each in rooms)) < len(rooms):
        text = _("Rooms with no use, which take the measurement's limits: %(count)s.")
        messages.info(request, text % {"count": count})
    for note in table.notes():
        messages.info(request, note)
