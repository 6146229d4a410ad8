import django.core.validators
import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import labsite.core.files
import labsite.measurements.method
import labsite.measurements.models.measurement


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("instruments", "0001_initial"),
        ("projects", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="CatalogueEntry",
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
                    "kind",
                    models.CharField(
                        choices=[
                            ("floor", "Floor"),
                            ("wall", "Wall"),
                            ("covering", "Floor covering"),
                            ("lining", "Lining"),
                            ("ceiling", "Suspended ceiling"),
                        ],
                        default="floor",
                        max_length=10,
                        verbose_name="kind",
                    ),
                ),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                (
                    "source",
                    models.CharField(blank=True, max_length=250, verbose_name="source of the data"),
                ),
                (
                    "protocol_number",
                    models.CharField(
                        blank=True, max_length=80, verbose_name="measured here, protocol №"
                    ),
                ),
                (
                    "mass",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(5000),
                        ],
                        verbose_name="mass, kg/m²",
                    ),
                ),
                (
                    "bands",
                    models.CharField(
                        choices=[("octave", "octaves"), ("third", "third-octaves")],
                        default="octave",
                        max_length=10,
                        verbose_name="bands",
                    ),
                ),
                (
                    "first_band",
                    models.CharField(
                        choices=[("50", "50"), ("63", "63"), ("100", "100"), ("125", "125")],
                        default="125",
                        max_length=5,
                        verbose_name="first band, Hz",
                    ),
                ),
                (
                    "levels",
                    models.JSONField(
                        blank=True,
                        default=list,
                        verbose_name="Ln of a floor, or the improvement, dB",
                    ),
                ),
                (
                    "insulation",
                    models.JSONField(
                        blank=True, default=list, verbose_name="sound reduction R, dB"
                    ),
                ),
                (
                    "rating",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-30),
                            django.core.validators.MaxValueValidator(200),
                        ],
                        verbose_name="Ln,eq,0,w or ΔLw, dB",
                    ),
                ),
                (
                    "on_light_floor",
                    models.BooleanField(default=False, verbose_name="measured on a light floor"),
                ),
            ],
            options={
                "verbose_name": "catalogue entry",
                "ordering": ["kind", "search_text", "id"],
            },
        ),
        migrations.CreateModel(
            name="ColumnMapping",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("signature", models.CharField(max_length=64, unique=True)),
                ("meanings", models.JSONField()),
            ],
        ),
        migrations.CreateModel(
            name="Receipt",
            fields=[
                ("id", models.UUIDField(primary_key=True, serialize=False)),
                (
                    "refusals",
                    models.JSONField(default=dict, help_text="By the cell's place in the batch"),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Limit",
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
                    "confirmed_at",
                    models.DateTimeField(blank=True, null=True, verbose_name="confirmed on"),
                ),
                ("source", models.CharField(max_length=300, verbose_name="source document")),
                ("place", models.CharField(max_length=300, verbose_name="kind of room or land")),
                (
                    "setting",
                    models.CharField(
                        choices=[("indoors", "indoors"), ("outdoors", "outdoors")],
                        default="indoors",
                        max_length=10,
                        verbose_name="applies to points",
                    ),
                ),
                (
                    "period",
                    models.CharField(
                        choices=[("day", "day"), ("night", "night")],
                        default="day",
                        max_length=10,
                        verbose_name="period",
                    ),
                ),
                (
                    "LAeq",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-30),
                            django.core.validators.MaxValueValidator(200),
                        ],
                        verbose_name="LAeq, dBA",
                    ),
                ),
                (
                    "LAmax",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-30),
                            django.core.validators.MaxValueValidator(200),
                        ],
                        verbose_name="LAmax, dBA",
                    ),
                ),
                ("octaves", models.JSONField(blank=True, default=dict)),
                (
                    "includes_night",
                    models.BooleanField(
                        default=False,
                        help_text="K5 is then 0.",
                        verbose_name="already lowered for the night",
                    ),
                ),
                (
                    "includes_character",
                    models.BooleanField(
                        default=False,
                        help_text="K4 is then 0.",
                        verbose_name="already lowered for tones and impulses",
                    ),
                ),
                (
                    "confirmed_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="confirmed by",
                    ),
                ),
            ],
            options={
                "verbose_name": "limit",
                "ordering": ["search_text", "period", "id"],
            },
        ),
        migrations.CreateModel(
            name="Measurement",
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
                    "method",
                    models.CharField(
                        choices=labsite.measurements.method.method_choices,
                        max_length=40,
                        verbose_name="method",
                    ),
                ),
                (
                    "label",
                    models.CharField(
                        blank=True, max_length=100, verbose_name="name of the variant"
                    ),
                ),
                (
                    "setup",
                    models.JSONField(
                        blank=True, default=dict, help_text="The method's own settings"
                    ),
                ),
                ("locked", models.BooleanField(default=False, verbose_name="locked for sign-off")),
                (
                    "started_at",
                    models.DateTimeField(
                        validators=[labsite.measurements.models.measurement.validate_moment],
                        verbose_name="start",
                    ),
                ),
                (
                    "ended_at",
                    models.DateTimeField(
                        blank=True,
                        help_text="If empty, the end of the last reading.",
                        null=True,
                        validators=[labsite.measurements.models.measurement.validate_moment],
                        verbose_name="end",
                    ),
                ),
                (
                    "place",
                    models.TextField(
                        blank=True,
                        help_text="Buildings, roads and sources around it.",
                        max_length=4000,
                        verbose_name="description of the place",
                    ),
                ),
                (
                    "sources",
                    models.TextField(
                        blank=True,
                        max_length=4000,
                        verbose_name="sources of noise and their operating mode",
                    ),
                ),
                (
                    "conditions",
                    models.TextField(
                        blank=True,
                        help_text="Windows, doors, who was present.",
                        max_length=4000,
                        verbose_name="special conditions",
                    ),
                ),
                (
                    "client_data",
                    models.TextField(
                        blank=True,
                        help_text="The protocol marks it as the client's.",
                        max_length=4000,
                        verbose_name="information supplied by the client",
                    ),
                ),
                (
                    "temperature",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-90),
                            django.core.validators.MaxValueValidator(90),
                        ],
                        verbose_name="temperature, °C",
                    ),
                ),
                (
                    "humidity",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="humidity, %",
                    ),
                ),
                (
                    "wind_speed",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="wind, m/s",
                    ),
                ),
                (
                    "pressure",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(300),
                            django.core.validators.MaxValueValidator(850),
                        ],
                        verbose_name="pressure, mm Hg",
                    ),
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
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-30),
                            django.core.validators.MaxValueValidator(200),
                        ],
                        verbose_name="calibration before, dB",
                    ),
                ),
                (
                    "calibration_after",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-30),
                            django.core.validators.MaxValueValidator(200),
                        ],
                        verbose_name="calibration after, dB",
                    ),
                ),
                (
                    "reasons",
                    models.JSONField(
                        blank=True,
                        default=dict,
                        help_text="The reason for each deviation, by `code` or `code.cause`",
                    ),
                ),
                (
                    "conclusion",
                    models.TextField(
                        blank=True, max_length=4000, verbose_name="addition to the conclusion"
                    ),
                ),
                (
                    "other_attachments",
                    models.TextField(
                        blank=True,
                        help_text="Those that go with the protocol but are not printed in it.",
                        max_length=4000,
                        verbose_name="other attachments",
                    ),
                ),
                (
                    "instruments",
                    models.ManyToManyField(
                        blank=True,
                        related_name="measurements",
                        to="instruments.instrument",
                        verbose_name="instruments",
                    ),
                ),
                (
                    "limits",
                    models.ManyToManyField(
                        blank=True, related_name="+", to="measurements.limit", verbose_name="limits"
                    ),
                ),
                (
                    "points",
                    models.ManyToManyField(
                        blank=True,
                        related_name="+",
                        to="projects.point",
                        verbose_name="measurement points",
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="measurements",
                        to="projects.project",
                        verbose_name="project",
                    ),
                ),
                (
                    "staff",
                    models.ManyToManyField(
                        blank=True,
                        related_name="measurements",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="measured by",
                    ),
                ),
            ],
            options={
                "verbose_name": "measurement",
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="Clash",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("search_text", models.TextField(default="", editable=False)),
                ("received_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("cell", models.CharField(max_length=500)),
                ("entered", models.TextField(blank=True, verbose_name="entered")),
                ("stored", models.TextField(blank=True, verbose_name="value that stands")),
                (
                    "measurement",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="clashes",
                        to="measurements.measurement",
                    ),
                ),
            ],
            options={
                "verbose_name": "entry not accepted",
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Attachment",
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
                ("caption", models.CharField(blank=True, max_length=300, verbose_name="caption")),
                (
                    "measurement",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="attachments",
                        to="measurements.measurement",
                    ),
                ),
            ],
            options={
                "verbose_name": "attachment",
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="MeterFile",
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
                ("name", models.CharField(max_length=255, verbose_name="file")),
                (
                    "original",
                    models.FileField(
                        max_length=200, upload_to=labsite.core.files.RandomName("meter-files")
                    ),
                ),
                ("sha256", models.CharField(db_index=True, max_length=64, verbose_name="SHA-256")),
                ("imported", models.BooleanField(default=False, verbose_name="imported")),
                ("answers", models.JSONField(blank=True, default=dict)),
                ("intervals", models.JSONField(blank=True, default=list)),
                ("contents", models.JSONField(blank=True, default=dict)),
                (
                    "arrays",
                    models.FileField(
                        blank=True,
                        help_text="Its rows, until the import",
                        max_length=200,
                        upload_to="",
                    ),
                ),
                ("due_at", models.DateTimeField(blank=True, null=True)),
                ("attempts", models.PositiveSmallIntegerField(default=0)),
                ("percent_read", models.PositiveSmallIntegerField(default=0)),
                (
                    "measurement",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="meter_files",
                        to="measurements.measurement",
                    ),
                ),
            ],
            options={
                "verbose_name": "meter file",
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="MethodProfile",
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
                    "confirmed_at",
                    models.DateTimeField(blank=True, null=True, verbose_name="confirmed on"),
                ),
                (
                    "method",
                    models.CharField(
                        choices=labsite.measurements.method.choices_of_methods_with_rules,
                        max_length=40,
                        verbose_name="method",
                    ),
                ),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                (
                    "basis",
                    models.CharField(
                        help_text="The document that sets these figures. Protocols name it.",
                        max_length=500,
                        verbose_name="basis",
                    ),
                ),
                ("rules", models.JSONField(blank=True, default=dict)),
                (
                    "confirmed_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="confirmed by",
                    ),
                ),
            ],
            options={
                "verbose_name": "method profile",
                "ordering": ["search_text", "id"],
            },
        ),
        migrations.AddField(
            model_name="measurement",
            name="profile",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="measurements.methodprofile",
                verbose_name="method profile",
            ),
        ),
        migrations.CreateModel(
            name="Reading",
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
                    "period",
                    models.CharField(
                        blank=True, choices=[("day", "day"), ("night", "night")], max_length=10
                    ),
                ),
                (
                    "role",
                    models.CharField(
                        default="source",
                        help_text="`source`, `background`, or another of the method",
                        max_length=50,
                    ),
                ),
                (
                    "position",
                    models.PositiveSmallIntegerField(
                        help_text="Its row in the grid; by default the next",
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(500),
                        ],
                    ),
                ),
                (
                    "start",
                    models.DateTimeField(
                        blank=True,
                        null=True,
                        validators=[labsite.measurements.models.measurement.validate_moment],
                        verbose_name="start",
                    ),
                ),
                (
                    "duration",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0.01),
                            django.core.validators.MaxValueValidator(2678400),
                        ],
                        verbose_name="duration, s",
                    ),
                ),
                (
                    "levels",
                    models.JSONField(blank=True, default=dict, help_text="LAeq, LAmax, LAImax"),
                ),
                ("octaves", models.JSONField(blank=True, default=dict)),
                ("thirds", models.JSONField(blank=True, default=dict)),
                (
                    "extras",
                    models.JSONField(
                        blank=True,
                        default=dict,
                        help_text="Numbers that a method asks for, such as positions",
                    ),
                ),
                (
                    "events",
                    models.JSONField(
                        blank=True, default=list, verbose_name="LAE of each event, dBA"
                    ),
                ),
                ("overload", models.BooleanField(default=False, verbose_name="overload")),
                ("excluded", models.BooleanField(default=False, verbose_name="not used")),
                ("import_notes", models.JSONField(blank=True, default=dict)),
                (
                    "files",
                    models.ManyToManyField(
                        blank=True,
                        related_name="readings",
                        to="measurements.meterfile",
                        verbose_name="from files",
                    ),
                ),
                (
                    "measurement",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="readings",
                        to="measurements.measurement",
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
                    ),
                ),
            ],
            options={
                "verbose_name": "reading",
                "ordering": ["position", "id"],
            },
        ),
        migrations.AddIndex(
            model_name="meterfile",
            index=models.Index(
                condition=models.Q(("due_at__isnull", False)),
                fields=["due_at"],
                name="files_to_read",
            ),
        ),
        migrations.AddIndex(
            model_name="measurement",
            index=models.Index(
                condition=models.Q(("archived", False), ("locked", False)),
                fields=["-id"],
                name="drafts",
            ),
        ),
        migrations.AddIndex(
            model_name="measurement",
            index=models.Index(fields=["method", "-id"], name="measurements_by_method"),
        ),
        migrations.AddConstraint(
            model_name="reading",
            constraint=models.UniqueConstraint(
                condition=models.Q(("archived", False)),
                fields=("measurement", "point", "period", "role", "position"),
                name="one_reading_per_row_of_a_point",
                violation_error_message="This row already holds a reading.",
            ),
        ),
        migrations.AddConstraint(
            model_name="reading",
            constraint=models.UniqueConstraint(
                condition=models.Q(("archived", False), ("point__isnull", True)),
                fields=("measurement", "period", "role", "position"),
                name="one_reading_per_row_without_a_point",
                violation_error_message="This row already holds a reading.",
            ),
        ),
    ]
