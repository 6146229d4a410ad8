import django.core.validators
import django.db.models.deletion
from django.db import migrations, models

import labsite.core.files


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Instrument",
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
                            ("meter", "Sound level meter"),
                            ("microphone", "Microphone"),
                            ("calibrator", "Sound calibrator"),
                            ("tapping_machine", "Tapping machine"),
                            ("weather_meter", "Weather meter"),
                            ("other", "Other instrument"),
                        ],
                        default="meter",
                        max_length=20,
                        verbose_name="kind",
                    ),
                ),
                ("maker", models.CharField(max_length=150, verbose_name="maker")),
                ("model", models.CharField(max_length=150, verbose_name="model")),
                ("serial", models.CharField(max_length=100, verbose_name="serial number")),
                (
                    "accuracy_class",
                    models.PositiveSmallIntegerField(
                        blank=True, choices=[(1, "1"), (2, "2")], null=True, verbose_name="class"
                    ),
                ),
                (
                    "stated_error",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0.01),
                            django.core.validators.MaxValueValidator(10),
                        ],
                        verbose_name="stated error, ± dB",
                    ),
                ),
                (
                    "lowest_temperature",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-100),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="lowest temperature, °C",
                    ),
                ),
                (
                    "highest_temperature",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-100),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="highest temperature, °C",
                    ),
                ),
                (
                    "highest_humidity",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="highest humidity, %",
                    ),
                ),
                (
                    "out_of_service_from",
                    models.DateField(blank=True, null=True, verbose_name="out of service from"),
                ),
                (
                    "out_of_service_to",
                    models.DateField(
                        blank=True,
                        help_text="Empty until it is back.",
                        null=True,
                        verbose_name="last day out of service",
                    ),
                ),
            ],
            options={
                "verbose_name": "instrument",
                "ordering": ["search_text", "id"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("maker", "model", "serial"),
                        name="one_record_per_instrument",
                        violation_error_message="This instrument is already registered.",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Calibration",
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
                ("number", models.CharField(max_length=100, verbose_name="certificate number")),
                ("issuer", models.CharField(max_length=200, verbose_name="issued by")),
                ("valid_from", models.DateField(verbose_name="date of verification")),
                (
                    "valid_to",
                    models.DateField(blank=True, null=True, verbose_name="valid to, inclusive"),
                ),
                (
                    "passed",
                    models.BooleanField(
                        default=True,
                        help_text="A failed verification ends every earlier certificate on its date.",
                        verbose_name="the instrument passed",
                    ),
                ),
                (
                    "scan",
                    models.FileField(
                        blank=True,
                        help_text="PDF, PNG or JPEG, up to 20 MB.",
                        upload_to=labsite.core.files.RandomName("certificates"),
                        validators=[
                            labsite.core.files.UploadValidator(["PDF", "PNG", "JPEG"], megabytes=20)
                        ],
                        verbose_name="scan",
                    ),
                ),
                (
                    "register_url",
                    models.URLField(
                        blank=True,
                        max_length=500,
                        validators=[django.core.validators.URLValidator(["http", "https"])],
                        verbose_name="link to the state register",
                    ),
                ),
                (
                    "instrument",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="calibrations",
                        to="instruments.instrument",
                        verbose_name="instrument",
                    ),
                ),
            ],
            options={
                "verbose_name": "verification",
                "ordering": ["-valid_from", "-id"],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(
                            ("passed", False),
                            models.Q(
                                ("valid_to__gte", models.F("valid_from")),
                                ("valid_to__isnull", False),
                            ),
                            _connector="OR",
                        ),
                        name="passed_certificate_has_a_term",
                    )
                ],
            },
        ),
    ]
