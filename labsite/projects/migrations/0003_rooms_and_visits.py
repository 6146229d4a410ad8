import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import labsite.core.fields


class Migration(migrations.Migration):
    dependencies = [
        ("instruments", "0002_physical_ranges"),
        ("measurements", "0003_catalogue_ranges"),
        ("projects", "0002_physical_ranges"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="point",
            name="latitude",
            field=models.FloatField(blank=True, null=True, verbose_name="latitude, °"),
        ),
        migrations.AddField(
            model_name="point",
            name="limits",
            field=models.ManyToManyField(
                blank=True, related_name="+", to="measurements.limit", verbose_name="limits"
            ),
        ),
        migrations.AddField(
            model_name="point",
            name="longitude",
            field=models.FloatField(blank=True, null=True, verbose_name="longitude, °"),
        ),
        migrations.CreateModel(
            name="Room",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("search_text", models.TextField(default="", editable=False)),
                ("archived", models.BooleanField(default=False, verbose_name="Archived")),
                ("section", models.CharField(blank=True, max_length=20, verbose_name="section")),
                ("floor", models.CharField(blank=True, max_length=20, verbose_name="storey")),
                (
                    "unit",
                    models.CharField(blank=True, max_length=40, verbose_name="flat or office"),
                ),
                ("name", models.CharField(blank=True, max_length=100, verbose_name="room")),
                ("length", models.FloatField(blank=True, null=True, verbose_name="length, m")),
                ("width", models.FloatField(blank=True, null=True, verbose_name="width, m")),
                (
                    "height",
                    models.FloatField(blank=True, null=True, verbose_name="ceiling height, m"),
                ),
                (
                    "windowless",
                    models.BooleanField(default=False, verbose_name="the room has no windows"),
                ),
                (
                    "furnished",
                    models.BooleanField(
                        default=True,
                        help_text="An unfurnished room gets the correction K2.",
                        verbose_name="the room is furnished",
                    ),
                ),
                (
                    "furnishing",
                    models.CharField(
                        blank=True, max_length=500, verbose_name="furniture and finishes"
                    ),
                ),
                (
                    "limits",
                    models.ManyToManyField(
                        blank=True, related_name="+", to="measurements.limit", verbose_name="limits"
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="rooms",
                        to="projects.project",
                        verbose_name="project",
                    ),
                ),
            ],
            options={
                "verbose_name": "room",
                "ordering": ["id"],
            },
        ),
        migrations.AddField(
            model_name="point",
            name="in_room",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="points",
                to="projects.room",
                verbose_name="room",
            ),
        ),
        migrations.CreateModel(
            name="Visit",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("search_text", models.TextField(default="", editable=False)),
                ("archived", models.BooleanField(default=False, verbose_name="Archived")),
                (
                    "started_at",
                    models.DateTimeField(
                        validators=[labsite.core.fields.validate_moment], verbose_name="start"
                    ),
                ),
                (
                    "ended_at",
                    models.DateTimeField(
                        blank=True,
                        help_text="If empty, the end of the last reading.",
                        null=True,
                        validators=[labsite.core.fields.validate_moment],
                        verbose_name="end",
                    ),
                ),
                (
                    "temperature",
                    models.FloatField(blank=True, null=True, verbose_name="temperature, °C"),
                ),
                ("humidity", models.FloatField(blank=True, null=True, verbose_name="humidity, %")),
                ("wind_speed", models.FloatField(blank=True, null=True, verbose_name="wind, m/s")),
                (
                    "pressure",
                    models.FloatField(blank=True, null=True, verbose_name="pressure, mm Hg"),
                ),
                (
                    "precipitation",
                    models.CharField(
                        choices=[
                            ("none", "none"),
                            ("rain", "rain"),
                            ("snow", "snow"),
                            ("fog", "fog"),
                        ],
                        default="none",
                        max_length=10,
                        verbose_name="precipitation",
                    ),
                ),
                (
                    "windscreen",
                    models.BooleanField(default=False, verbose_name="windscreen fitted"),
                ),
                (
                    "all_weather_microphone",
                    models.BooleanField(default=False, verbose_name="all-weather microphone"),
                ),
                (
                    "calibration_before",
                    models.FloatField(blank=True, null=True, verbose_name="calibration before, dB"),
                ),
                (
                    "calibration_after",
                    models.FloatField(blank=True, null=True, verbose_name="calibration after, dB"),
                ),
                (
                    "weather_source",
                    models.CharField(
                        blank=True, max_length=200, verbose_name="source of the weather data"
                    ),
                ),
                (
                    "representative",
                    models.CharField(
                        blank=True, max_length=200, verbose_name="client's representative"
                    ),
                ),
                (
                    "instruments",
                    models.ManyToManyField(
                        blank=True,
                        related_name="visits",
                        to="instruments.instrument",
                        verbose_name="instruments",
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="visits",
                        to="projects.project",
                        verbose_name="project",
                    ),
                ),
                (
                    "staff",
                    models.ManyToManyField(
                        blank=True,
                        related_name="visits",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="measured by",
                    ),
                ),
            ],
            options={
                "verbose_name": "visit",
                "ordering": ["started_at", "id"],
                "indexes": [models.Index(fields=["started_at"], name="visits_by_start")],
            },
        ),
    ]
