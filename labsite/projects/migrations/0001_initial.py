import django.core.validators
import django.db.models.deletion
from django.db import migrations, models

import labsite.core.files
import labsite.core.zones


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Project",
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
                ("name", models.CharField(max_length=200, verbose_name="name of the project")),
                ("address", models.CharField(max_length=500, verbose_name="address of the site")),
                (
                    "time_zone",
                    models.CharField(
                        choices=labsite.core.zones.zone_choices,
                        default="Europe/Moscow",
                        help_text="Day, night and the dates of certificates go by it.",
                        max_length=64,
                        verbose_name="time zone of the site",
                    ),
                ),
                ("purpose", models.TextField(max_length=2000, verbose_name="purpose of the work")),
                (
                    "request_reference",
                    models.CharField(
                        blank=True, max_length=200, verbose_name="request or contract"
                    ),
                ),
                (
                    "client",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="projects",
                        to="accounts.client",
                        verbose_name="client",
                    ),
                ),
            ],
            options={
                "verbose_name": "project",
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="Point",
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
                ("name", models.CharField(max_length=100, verbose_name="name")),
                (
                    "location",
                    models.CharField(
                        choices=[
                            ("room", "In a room"),
                            ("territory", "Outdoors"),
                            ("boundary", "On the boundary of a sanitary zone"),
                            ("facade", "At the facade, on an upper floor"),
                            ("noise_map", "For a noise map, among tall buildings"),
                        ],
                        default="room",
                        max_length=20,
                        verbose_name="location",
                    ),
                ),
                (
                    "height",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0.01),
                            django.core.validators.MaxValueValidator(500),
                        ],
                        verbose_name="microphone height, m",
                    ),
                ),
                (
                    "order",
                    models.FloatField(
                        blank=True,
                        help_text="1.5 goes between 1 and 2.",
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(10000),
                        ],
                        verbose_name="order",
                    ),
                ),
                (
                    "description",
                    models.CharField(blank=True, max_length=500, verbose_name="where exactly"),
                ),
                (
                    "room",
                    models.CharField(
                        blank=True,
                        help_text="Give the points of one room the same name here.",
                        max_length=100,
                        verbose_name="room",
                    ),
                ),
                ("floor", models.CharField(blank=True, max_length=20, verbose_name="storey")),
                (
                    "room_length",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0.5),
                            django.core.validators.MaxValueValidator(200),
                        ],
                        verbose_name="length, m",
                    ),
                ),
                (
                    "room_width",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0.5),
                            django.core.validators.MaxValueValidator(200),
                        ],
                        verbose_name="width, m",
                    ),
                ),
                (
                    "room_height",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0.5),
                            django.core.validators.MaxValueValidator(50),
                        ],
                        verbose_name="ceiling height, m",
                    ),
                ),
                (
                    "wall_distance",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(200),
                        ],
                        verbose_name="to the nearest wall, m",
                    ),
                ),
                (
                    "window_distance",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(200),
                        ],
                        verbose_name="to the nearest window, m",
                    ),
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
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="points",
                        to="projects.project",
                        verbose_name="project",
                    ),
                ),
            ],
            options={
                "verbose_name": "measurement point",
                "ordering": ["order", "id"],
            },
        ),
        migrations.CreateModel(
            name="Plan",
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
                    "original",
                    models.FileField(
                        blank=True,
                        max_length=200,
                        upload_to=labsite.core.files.RandomName("originals"),
                        verbose_name="file",
                    ),
                ),
                ("file_name", models.CharField(blank=True, max_length=255, verbose_name="file")),
                ("sha256", models.CharField(blank=True, max_length=64, verbose_name="SHA-256")),
                ("pages", models.JSONField(blank=True, default=list)),
                ("caption", models.CharField(max_length=300, verbose_name="caption")),
                (
                    "room_length",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0.5),
                            django.core.validators.MaxValueValidator(200),
                        ],
                        verbose_name="length, m",
                    ),
                ),
                (
                    "room_width",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0.5),
                            django.core.validators.MaxValueValidator(200),
                        ],
                        verbose_name="width, m",
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="plans",
                        to="projects.project",
                        verbose_name="project",
                    ),
                ),
            ],
            options={
                "verbose_name": "site plan",
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Marker",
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
                    "source",
                    models.CharField(blank=True, max_length=200, verbose_name="source of noise"),
                ),
                (
                    "x",
                    models.FloatField(
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="from the left, %",
                    ),
                ),
                (
                    "y",
                    models.FloatField(
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="from the top, %",
                    ),
                ),
                (
                    "plan",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="markers",
                        to="projects.plan",
                        verbose_name="site plan",
                    ),
                ),
                (
                    "point",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="projects.point",
                        verbose_name="measurement point",
                    ),
                ),
            ],
            options={
                "verbose_name": "marker on a plan",
                "ordering": ["id"],
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("archived", False)),
                        fields=("plan", "point"),
                        name="one_marker_per_point",
                        violation_error_message="This point is already on the plan.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            models.Q(("point__isnull", False), ("source", "")),
                            models.Q(models.Q(("source", ""), _negated=True), ("point", None)),
                            _connector="OR",
                        ),
                        name="marks_a_point_or_a_source",
                        violation_error_message="Choose a point, or name the source of noise.",
                    ),
                ],
            },
        ),
        migrations.AddConstraint(
            model_name="point",
            constraint=models.UniqueConstraint(
                fields=("project", "name"),
                name="point_names_differ",
                violation_error_message="The project already has a point with this name.",
            ),
        ),
    ]
