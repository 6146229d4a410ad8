from typing import Any

from django import forms
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from labsite.accounts.forms import client_choices
from labsite.accounts.models import Client
from labsite.audit.forms import RecordForm
from labsite.core.forms import Form, Group, NumberField, names_in
from labsite.core.pictures import ACCEPTED
from labsite.projects.models import Marker, Plan, Point, Project
from labsite.projects.models.point import ROOM_FIELDS
from labsite.projects.services.rooms import as_a_point_shows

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
    Group(
        "",
        ["name", "location", "height", "order", "description"],
        hint=_("A protocol needs the height and, in a room, the distances and its size."),
    ),
    Group("", ["wall_distance", "window_distance"], shown_if=_IN_A_ROOM),
    ROOM,
]


class ProjectForm(RecordForm):
    new_client = forms.CharField(label=_("Or a new client"), max_length=300, required=False)
    field_order = ["client", "new_client"]

    class Meta(RecordForm.Meta):
        model = Project
        fields = ["client", "name", "address", "purpose", "request_reference", "time_zone"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        client_choices(self.fields["client"], self.instance.client_id)
        if self.instance.pk:
            del self.fields["new_client"]
        elif self.data.get("new_client", "").strip():
            self.fields["client"].required = False

    def clean_new_client(self) -> str:
        name: str = self.cleaned_data["new_client"]
        if name and self.cleaned_data.get("client"):
            raise forms.ValidationError(_("Choose a client or name a new one, not both."))
        return name

    def values(self) -> dict[str, Any]:
        values = super().values()
        name = values.pop("new_client", "")
        return values | {"client": Client(name=name)} if name else values


class PointForm(RecordForm):
    layout = _POINT

    class Meta(RecordForm.Meta):
        model = Point
        fields = [name for name in names_in(_POINT) if name not in ROOM_FIELDS]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.add_moved_fields(as_a_point_shows(self.instance.in_room))


class PlanForm(RecordForm):
    layout = [
        Group("", ["caption"]),
        Group(
            _("A drawing, a map or a photo"),
            ["original"],
            hint=_("JPEG, PNG, WebP, or the first page of a PDF; up to 25 MB."),
        ),
        Group(_("Or the outline of a room"), ["room_length", "room_width"]),
    ]

    class Meta(RecordForm.Meta):
        model = Plan
        fields = ["caption", "original", "room_length", "room_width"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["original"].widget.attrs["accept"] = ACCEPTED
        if self.instance.pk:
            self.layout = [Group("", ["caption", "room_length", "room_width"])]
            del self.fields["original"]
        if self.instance.pages:
            del self.fields["room_length"], self.fields["room_width"]


class MarkerForm(Form):
    """Places a point, moves a source, or adds one."""

    NEW_SOURCE = "new"

    what = forms.ChoiceField(label=_("What to place"))
    source = forms.CharField(label=capfirst(_("source of noise")), max_length=200, required=False)
    x = NumberField(label=capfirst(_("from the left, %")))
    y = NumberField(label=capfirst(_("from the top, %")))

    def __init__(self, *args: Any, plan: Plan, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        placed = list(plan.markers.filter(archived=False).select_related("point"))
        by_point = {marker.point_id: marker for marker in placed}
        self.markers = {
            f"point-{point.pk}": by_point.get(point.pk) or Marker(plan=plan, point=point)
            for point in plan.project.points.filter(archived=False)
        } | {f"source-{marker.pk}": marker for marker in placed if marker.source}
        choices = [(key, str(marker)) for key, marker in self.markers.items()]
        self.markers[self.NEW_SOURCE] = Marker(plan=plan)
        what: Any = self.fields["what"]
        what.choices = [*choices, (self.NEW_SOURCE, _("A new source of noise"))]
        what.initial = next(key for key, marker in self.markers.items() if marker.pk is None)

    def marker_and_values(self) -> tuple[Marker, dict[str, Any]]:
        answers = self.cleaned_data
        names = ["x", "y", *(["source"] if answers["what"] == self.NEW_SOURCE else [])]
        return self.markers[answers["what"]], {name: answers[name] for name in names}
