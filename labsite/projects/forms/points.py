import re
from copy import copy
from dataclasses import replace
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from labsite.core.forms import Group, Need, needed
from labsite.projects.forms.limits import LIMIT_FIELDS, FormWithLimits
from labsite.projects.models import Point, Room
from labsite.projects.models.point import ROOM_FIELDS
from labsite.projects.point_names import place_of
from labsite.projects.services.rooms import as_a_point_shows

_DEGREES = r"([-−]?\d+[.,]\d+)°?"
_PAIR = re.compile(rf"{_DEGREES}[,;\s]+{_DEGREES}")
_INDOORS = ("location", [Point.Location.ROOM])
_OUTDOORS = ("location", [each for each in Point.Location if each != Point.Location.ROOM])
_POINT = [
    Group(
        "",
        ["name", "location", "height", "order", "description"],
        needs=needed("height"),
    ),
    Group(
        "",
        ["in_room", "wall_distance", "window_distance"],
        shown_if=_INDOORS,
        needs=[Need("wall_distance"), Need("window_distance", unless=[("windowless", ["true"])])],
    ),
    Group(
        _("Coordinates"),
        ["latitude", "longitude"],
        shown_if=_OUTDOORS,
        hint=_("In degrees, such as 55.75222. South and west have a minus."),
    ),
]
_ROOM = Group(
    _("The room"),
    [
        *("room", "floor", "room_length", "room_width", "room_height"),
        *("furnishing", "furnished", "windowless"),
    ],
    shown_if=_INDOORS,
    needs=needed("room_length", "room_width", "room_height"),
)


class PointForm(FormWithLimits):
    """It describes a new room, or one that is this point's alone. A shared one has its own page."""

    class Meta(FormWithLimits.Meta):
        model = Point
        fields = [name for group in _POINT for name in group.names]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._split_pasted_coordinates()
        room = self.instance.in_room
        self.own_room = room if room and room.points.count() == 1 else None
        self.shared_room = None if self.own_room else room
        self.add_moved_fields(as_a_point_shows(self.own_room))
        self.add_limits(["indoors", "outdoors"], _("As for its room or measurement"))

        described, others = _ROOM, self.instance.project.rooms.filter(archived=False)
        if rooms := list(dict.fromkeys([*others, *filter(None, [room])])):
            self._offer(rooms)
            key = str(self.own_room.pk) if self.own_room else ""
            described = replace(_ROOM, shown_if=("in_room", [key]))
        else:
            del self.fields["in_room"]
        self.layout = [*_POINT, described, Group(_("Limits of its own"), LIMIT_FIELDS)]

    def _split_pasted_coordinates(self) -> None:
        """A map copies both as one line, the latitude first."""
        if pair := _PAIR.fullmatch(self.data.get("latitude", "").strip()):
            data: Any = copy(self.data)
            data["latitude"], data["longitude"] = pair.groups()
            self.data = data

    def _offer(self, rooms: list[Room]) -> None:
        field: Any = self.fields["in_room"]
        field.label, field.queryset = _("In which room"), self.instance.project.rooms.all()
        new = [] if self.own_room else [("", _("A new room, described below"))]
        field.widget = forms.Select(
            choices=[*new, *((room.pk, place_of(room) or str(room)) for room in rooms)]
        )

    def values(self) -> dict[str, Any]:
        values = super().values()
        indoors = values["location"] == Point.Location.ROOM
        chosen = values.get("in_room") or self.own_room
        if not indoors:
            chosen = None if self.instance.indoors else self.instance.in_room
        elif not self.instance.indoors:
            values |= {"latitude": None, "longitude": None}
        if not indoors or chosen != self.own_room:  # the room's fields were hidden
            values = {name: value for name, value in values.items() if name not in ROOM_FIELDS}
        return values | {"in_room": chosen}
