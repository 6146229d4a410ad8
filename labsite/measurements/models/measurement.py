from datetime import datetime
from typing import Annotated, Any, Self

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from pydantic import StringConstraints, TypeAdapter

from calculations.equipment import LONGEST_MEASUREMENT
from calculations.physics import ranges
from calculations.physics.bounds import OutOfRangeError
from labsite.accounts.models import User
from labsite.accounts.roles import StaffRecords
from labsite.audit.models import ArchivableRecord
from labsite.audit.values import plain_text
from labsite.core.validation import checked
from labsite.instruments.models import Instrument
from labsite.measurements.method import known_methods, method_choices
from labsite.measurements.models.references import Limit, MethodProfile
from labsite.projects.models import Point, Project

LONGEST_TEXT = 4000
_REASONS = TypeAdapter(
    dict[
        Annotated[str, StringConstraints(pattern=r"^[a-z0-9_.]{1,80}$")],
        Annotated[str, StringConstraints(strip_whitespace=True, max_length=LONGEST_TEXT)],
    ]
)


def validate_moment(value: datetime) -> None:
    if not 2000 <= value.year <= 2100:
        raise ValidationError(_("Check the year."))


def _number(label: Any) -> models.FloatField:
    return models.FloatField(label, null=True, blank=True)


def _text(label: Any, help_text: Any = "") -> models.TextField:
    return models.TextField(label, max_length=LONGEST_TEXT, blank=True, help_text=help_text)


class MeasurementQuerySet(StaffRecords):
    def for_listing(self) -> Self:
        return self.select_related("project__client").prefetch_related("staff")


class Measurement(ArchivableRecord):
    class Precipitation(models.TextChoices):
        NONE = "none", _("none")
        RAIN = "rain", _("rain")
        SNOW = "snow", _("snow")
        FOG = "fog", _("fog")

    project = models.ForeignKey(
        Project, models.PROTECT, verbose_name=_("project"), related_name="measurements"
    )
    method = models.CharField(_("method"), max_length=40, choices=method_choices)
    label = models.CharField(_("name of the variant"), max_length=100, blank=True)
    setup = models.JSONField(default=dict, blank=True, help_text="The method's own settings")
    locked = models.BooleanField(_("locked for sign-off"), default=False)

    started_at = models.DateTimeField(_("start"), validators=[validate_moment])
    ended_at = models.DateTimeField(
        _("end"),
        null=True,
        blank=True,
        validators=[validate_moment],
        help_text=_("If empty, the end of the last reading."),
    )
    staff = models.ManyToManyField(
        User, verbose_name=_("measured by"), blank=True, related_name="measurements"
    )
    instruments = models.ManyToManyField(
        Instrument, verbose_name=_("instruments"), blank=True, related_name="measurements"
    )
    points = models.ManyToManyField(
        Point, verbose_name=_("measurement points"), blank=True, related_name="+"
    )
    limits = models.ManyToManyField(Limit, verbose_name=_("limits"), blank=True, related_name="+")
    profile = models.ForeignKey(
        MethodProfile,
        models.PROTECT,
        verbose_name=_("method profile"),
        null=True,
        blank=True,
        related_name="+",
    )

    place = _text(_("description of the place"), _("Buildings, roads and sources around it."))
    sources = _text(_("sources of noise and their operating mode"))
    conditions = _text(_("special conditions"), _("Windows, doors, who was present."))
    client_data = _text(
        _("information supplied by the client"), _("The protocol marks it as the client's.")
    )

    temperature = _number(_("temperature, °C"))
    humidity = _number(_("humidity, %"))
    wind_speed = _number(_("wind, m/s"))
    pressure = _number(_("pressure, mm Hg"))
    precipitation = models.CharField(
        _("precipitation"), max_length=10, choices=Precipitation, default=Precipitation.NONE
    )
    windscreen = models.BooleanField(_("windscreen fitted"), default=False)
    all_weather_microphone = models.BooleanField(_("all-weather microphone"), default=False)

    calibration_before = _number(_("calibration before, dB"))
    calibration_after = _number(_("calibration after, dB"))

    reasons = models.JSONField(
        default=dict,
        blank=True,
        help_text="The reason for each deviation, by `code` or `code.cause`",
    )
    conclusion = _text(_("addition to the conclusion"))
    other_attachments = _text(
        _("other attachments"), _("Those that go with the protocol but are not printed in it.")
    )

    objects = MeasurementQuerySet.as_manager()
    searched_fields = ("label", "sources", "place")
    ranges = {
        "temperature": ranges.AIR_TEMPERATURE,
        "humidity": ranges.HUMIDITY,
        "wind_speed": ranges.WIND_SPEED,
        "pressure": ranges.AIR_PRESSURE,
        "calibration_before": ranges.CALIBRATION_LEVEL,
        "calibration_after": ranges.CALIBRATION_LEVEL,
    }

    class Meta:
        verbose_name = _("measurement")
        ordering = ["-id"]
        indexes = [
            models.Index(
                fields=["-id"], condition=models.Q(locked=False, archived=False), name="drafts"
            ),
            models.Index(fields=["method", "-id"], name="measurements_by_method"),
        ]

    def __str__(self) -> str:
        started = timezone.localtime(self.started_at, self.project.zone)
        title = f"{known_methods[self.method].title}, {started:%d.%m.%Y}"
        return f"{title}: {self.label}" if self.label else title

    def get_absolute_url(self) -> str:
        return reverse("measurement", args=[self.pk])

    def clean(self) -> None:
        if self.method in known_methods:
            self.setup = known_methods[self.method].setup.cleaned(self.setup, "setup")
        reasons = checked(_REASONS.validate_python, self.reasons, "reasons")
        self.reasons = {code: reason for code, reason in reasons.items() if reason}
        if self.started_at and self.ended_at:
            if self.ended_at < self.started_at:
                raise ValidationError({"ended_at": _("The end is before the start.")})
            if self.ended_at - self.started_at >= LONGEST_MEASUREMENT:
                raise ValidationError({"ended_at": _("Check the year.")})

    def implausible_figures(self) -> dict[str, OutOfRangeError]:
        figures = super().implausible_figures()
        if self.method in known_methods:
            figures |= known_methods[self.method].setup.implausible_answers(self.setup, "setup")
        return figures

    def describe_part(self, field: str, key: str, value: Any) -> tuple[str, str]:
        if field == "reasons":
            return str(_("Reason for a deviation")), plain_text(value)
        return known_methods[self.method].setup.describe(key, value)
