from zoneinfo import ZoneInfo

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from calculations.rounding import rounded
from labsite.accounts.models import Client
from labsite.accounts.roles import StaffRecords
from labsite.audit.models import ArchivableRecord
from labsite.core.forms import Words
from labsite.core.zones import DEFAULT_ZONE, zone_choices


class Project(ArchivableRecord):
    client = models.ForeignKey(
        Client, models.PROTECT, verbose_name=_("client"), related_name="projects"
    )
    name = models.CharField(pgettext_lazy("project", "name"), max_length=200)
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


def _metres(label: Words, least: float = 0.5, most: float = 200) -> models.FloatField:
    """The upper bound catches a size that was typed in centimetres."""
    bounds = [MinValueValidator(least), MaxValueValidator(most)]
    return models.FloatField(label, null=True, blank=True, validators=bounds)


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
    height = _metres(_("microphone height, m"), least=0.01, most=500)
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
    room_height = _metres(_("ceiling height, m"), most=50)
    wall_distance = _metres(_("to the nearest wall, m"), least=0)
    window_distance = _metres(_("to the nearest window, m"), least=0)
    windowless = models.BooleanField(_("the room has no windows"), default=False)
    furnished = models.BooleanField(
        _("the room is furnished"),
        default=True,
        help_text=_("An unfurnished room gets the correction K2."),
    )
    furnishing = models.CharField(_("furniture and finishes"), max_length=500, blank=True)

    objects = StaffRecords.as_manager()
    searched_fields = ("name", "room", "description")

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
