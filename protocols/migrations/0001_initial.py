import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import labsite.measurements.method


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
        ("measurements", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Protocol",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("search_text", models.TextField(default="", editable=False)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("submitted", "Awaiting approval"),
                            ("returned", "Returned"),
                            ("approved", "Approved"),
                            ("issued", "Issued"),
                        ],
                        default="submitted",
                        max_length=12,
                        verbose_name="status",
                    ),
                ),
                (
                    "language",
                    models.CharField(
                        choices=[("ru", "Русский"), ("en", "English")],
                        max_length=5,
                        verbose_name="language",
                    ),
                ),
                ("snapshot", models.JSONField()),
                (
                    "method",
                    models.CharField(
                        choices=labsite.measurements.method.method_choices,
                        max_length=40,
                        verbose_name="method",
                    ),
                ),
                ("client_name", models.TextField()),
                ("address", models.TextField()),
                ("verdict", models.CharField(blank=True, max_length=20)),
                ("submitted_at", models.DateTimeField(verbose_name="submitted on")),
                (
                    "return_reason",
                    models.TextField(
                        blank=True, max_length=4000, verbose_name="reason for returning"
                    ),
                ),
                (
                    "approved_at",
                    models.DateTimeField(blank=True, null=True, verbose_name="approved on"),
                ),
                ("approver_name", models.CharField(blank=True, max_length=200)),
                ("approver_post", models.CharField(blank=True, max_length=200)),
                (
                    "issue_date",
                    models.DateField(blank=True, null=True, verbose_name="date of issue"),
                ),
                ("year", models.PositiveSmallIntegerField(blank=True, null=True)),
                ("sequence", models.PositiveIntegerField(blank=True, null=True)),
                ("number", models.CharField(blank=True, max_length=80, verbose_name="number")),
                ("render_due_at", models.DateTimeField(blank=True, null=True)),
                ("render_attempts", models.PositiveIntegerField(default=0)),
                ("render_error", models.TextField(blank=True)),
                ("pdf", models.FileField(blank=True, max_length=200, upload_to="")),
                ("sha256", models.CharField(blank=True, max_length=64, verbose_name="SHA-256")),
                (
                    "approved_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="approved by",
                    ),
                ),
                (
                    "client",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="protocols",
                        to="accounts.client",
                    ),
                ),
                (
                    "measurement",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="protocols",
                        to="measurements.measurement",
                    ),
                ),
                (
                    "returned_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="returned by",
                    ),
                ),
                (
                    "submitted_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="submitted by",
                    ),
                ),
            ],
            options={
                "verbose_name": "protocol",
                "ordering": ["-id"],
                "indexes": [models.Index(fields=["status", "-id"], name="protocols_by_status")],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("year", "sequence"), name="one_protocol_per_sequence"
                    ),
                    models.UniqueConstraint(
                        condition=models.Q(("number", ""), _negated=True),
                        fields=("number",),
                        name="one_protocol_per_number",
                        violation_error_message="The number pattern gives a number that is taken. Ask an administrator.",
                    ),
                    models.UniqueConstraint(
                        condition=models.Q(("status", "submitted")),
                        fields=("measurement",),
                        name="one_submission_at_a_time",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            models.Q(
                                ("number", ""),
                                ("sequence", None),
                                ("status__in", ["submitted", "returned"]),
                            ),
                            models.Q(
                                models.Q(("status__in", ["submitted", "returned"]), _negated=True),
                                models.Q(("number", ""), _negated=True),
                                ("approved_by__isnull", False),
                                ("sequence__isnull", False),
                            ),
                            _connector="OR",
                        ),
                        name="numbered_once_approved",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            models.Q(
                                ("sha256", ""),
                                ("status__in", ["submitted", "returned", "approved"]),
                            ),
                            models.Q(
                                models.Q(
                                    ("status__in", ["submitted", "returned", "approved"]),
                                    _negated=True,
                                ),
                                models.Q(("sha256", ""), _negated=True),
                            ),
                            _connector="OR",
                        ),
                        name="hashed_once_issued",
                    ),
                ],
            },
        ),
    ]
