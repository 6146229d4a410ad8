from zoneinfo import ZoneInfo

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from calculations.physics import ranges
from calculations.rounding import rounded
from labsite.accounts.models import Client
from labsite.accounts.roles import StaffRecords
from labsite.audit.models import ArchivableRecord
from labsite.core.forms import Words
from labsite.core.pictures import Pictured
from labsite.core.zones import DEFAULT_ZONE, zone_choices


class Project(ArchivableRecord):
    client = models.ForeignKey(
        Client, models.PROTECT, verbose_name=_("client"), related_name="projects"
    )
    name = models.CharField(pgettext_lazy("project", "name of the project"), max_length=200)
    address = models.CharField(_("address of the site"), max_length=500)
    time_zone = models.CharField(
        _("time zone of the site"),
        max_length=64,
        choices=zone_choices,
        default=DEFAULT_ZONE,
        help_text=_("Day, night and the dates of certificates go by it."),
    )
    purpose = models.TextField(_("purpose of the work"), max_length=2000)
    request_reference = models.CharField(_("request or contract"), max_length=200, blank=True)

    objects = StaffRecords.as_manager()
    searched_fields = ("name", "address", "request_reference")

    class Meta:
        verbose_name = _("project")
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("project", args=[self.pk])

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)


def _metres(label: Words) -> models.FloatField:
    return models.FloatField(label, null=True, blank=True)


class Point(ArchivableRecord):
    class Location(models.TextChoices):
        ROOM = "room", _("In a room")
        TERRITORY = "territory", _("Outdoors")
        BOUNDARY = "boundary", _("On the boundary of a sanitary zone")
        FACADE = "facade", _("At the facade, on an upper floor")
        NOISE_MAP = "noise_map", _("For a noise map, among tall buildings")

    project = models.ForeignKey(
        Project, models.PROTECT, verbose_name=_("project"), related_name="points"
    )
    name = models.CharField(pgettext_lazy("point", "name"), max_length=100)
    location = models.CharField(
        _("location"), max_length=20, choices=Location, default=Location.ROOM
    )
    height = _metres(_("microphone height, m"))
    order = models.FloatField(
        _("order"),
        blank=True,
        validators=[MinValueValidator(0), MaxValueValidator(10_000)],
        help_text=_("1.5 goes between 1 and 2."),
    )
    description = models.CharField(_("where exactly"), max_length=500, blank=True)
    room = models.CharField(
        _("room"),
        max_length=100,
        blank=True,
        help_text=_("Give the points of one room the same name here."),
    )
    floor = models.CharField(_("storey"), max_length=20, blank=True)
    room_length = _metres(_("length, m"))
    room_width = _metres(_("width, m"))
    room_height = _metres(_("ceiling height, m"))
    wall_distance = _metres(_("to the nearest wall, m"))
    window_distance = _metres(_("to the nearest window, m"))
    windowless = models.BooleanField(_("the room has no windows"), default=False)
    furnished = models.BooleanField(
        _("the room is furnished"),
        default=True,
        help_text=_("An unfurnished room gets the correction K2."),
    )
    furnishing = models.CharField(_("furniture and finishes"), max_length=500, blank=True)

    objects = StaffRecords.as_manager()
    searched_fields = ("name", "room", "description")
    ranges = {
        "height": ranges.MICROPHONE_HEIGHT,
        "room_length": ranges.ROOM_SIDE,
        "room_width": ranges.ROOM_SIDE,
        "room_height": ranges.ROOM_HEIGHT,
        "wall_distance": ranges.DISTANCE,
        "window_distance": ranges.DISTANCE,
    }

    class Meta:
        verbose_name = _("measurement point")
        ordering = ["order", "id"]
        constraints = [
            models.UniqueConstraint(
                fields=["project", "name"],
                name="point_names_differ",
                violation_error_message=_("The project already has a point with this name."),
            )
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("project", args=[self.project_id])

    def owner(self) -> Project:
        return self.project

    @property
    def indoors(self) -> bool:
        return self.location == self.Location.ROOM

    def unknowns(self) -> list[str]:
        """What a protocol needs of it, and must be measured at the site."""
        no_window_distance = self.window_distance is None and not self.windowless
        is_missing = {
            "height": self.height is None,
            "room_size": self.indoors and self.room_volume is None,
            "distances": self.indoors and (self.wall_distance is None or no_window_distance),
        }
        return [name for name, missing in is_missing.items() if missing]

    @property
    def room_area(self) -> float | None:
        if self.room_length and self.room_width:
            return rounded(self.room_length * self.room_width, 4)
        return None

    @property
    def room_volume(self) -> float | None:
        if self.room_area and self.room_height:
            return rounded(self.room_area * self.room_height, 6)
        return None


class Plan(Pictured, ArchivableRecord):
    """A drawing, map or photo of the site (Annex A, item 5); or else a room's outline."""

    project = models.ForeignKey(
        Project, models.PROTECT, verbose_name=_("project"), related_name="plans"
    )
    caption = models.CharField(_("caption"), max_length=300)
    room_length = _metres(_("length, m"))
    room_width = _metres(_("width, m"))

    objects = StaffRecords.as_manager()
    unshown_fields = ("original", "pages")
    ranges = {"room_length": ranges.ROOM_SIDE, "room_width": ranges.ROOM_SIDE}

    class Meta:
        verbose_name = _("site plan")
        ordering = ["id"]

    def __str__(self) -> str:
        return self.caption

    def get_absolute_url(self) -> str:
        return reverse("plan", args=[self.pk])

    def owner(self) -> Project:
        return self.project

    def clean(self) -> None:
        if not (self.pages or (self.room_length and self.room_width)):
            message = _("Choose a file, or give the length and the width of a room.")
            raise ValidationError({"original": message})


def _percent(label: Words) -> models.FloatField:
    return models.FloatField(label, validators=[MinValueValidator(0), MaxValueValidator(100)])


class Marker(ArchivableRecord):
    """Where a point or a source of noise is on a plan."""

    plan = models.ForeignKey(
        Plan, models.PROTECT, verbose_name=_("site plan"), related_name="markers"
    )
    point = models.ForeignKey(
        Point,
        models.PROTECT,
        verbose_name=_("measurement point"),
        null=True,
        blank=True,
        related_name="+",
    )
    source = models.CharField(_("source of noise"), max_length=200, blank=True)
    x = _percent(_("from the left, %"))
    y = _percent(_("from the top, %"))

    objects = StaffRecords.as_manager()
    named_after = ("point",)

    class Meta:
        verbose_name = _("marker on a plan")
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                fields=["plan", "point"],
                condition=Q(archived=False),
                name="one_marker_per_point",
                violation_error_message=_("This point is already on the plan."),
            ),
            models.CheckConstraint(
                condition=Q(point__isnull=False, source="") | Q(~Q(source=""), point=None),
                name="marks_a_point_or_a_source",
                violation_error_message=_("Choose a point, or name the source of noise."),
            ),
        ]

    def __str__(self) -> str:
        return self.source or str(self.point)

    def owner(self) -> Project:
        return self.plan.project
