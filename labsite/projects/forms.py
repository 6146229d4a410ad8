from typing import Any

from django.utils.translation import gettext_lazy as _

from labsite.accounts.forms import client_choices
from labsite.audit.forms import RecordForm
from labsite.core.forms import Group, names_in
from labsite.projects.models import Point, Project

_IN_A_ROOM = ("location", [Point.Location.ROOM])
ROOM = Group(
    _("The room"),
    [
        *("room", "floor", "room_length", "room_width", "room_height"),
        *("furnishing", "furnished", "windowless"),
    ],
    shown_if=_IN_A_ROOM,
)
_POINT = [
    Group("", ["name", "location", "height", "order", "description"]),
    Group("", ["wall_distance", "window_distance"], shown_if=_IN_A_ROOM),
    ROOM,
]


class ProjectForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = Project
        fields = ["client", "name", "address", "purpose", "request_reference", "time_zone"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        client_choices(self.fields["client"], self.instance.client_id)


class PointForm(RecordForm):
    layout = _POINT

    class Meta(RecordForm.Meta):
        model = Point
        fields = names_in(_POINT)
