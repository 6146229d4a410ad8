import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import labsite.core.files
import labsite.measurements.method


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
        ("instruments", "0001_initial"),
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
                            ("superseded", "Replaced"),
                            ("withdrawn", "Withdrawn"),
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
                ("snapshot_digest", models.CharField(max_length=64)),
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
                ("first_date", models.DateField(help_text="Of the measurement, at the site")),
                ("last_date", models.DateField()),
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
                    "token",
                    models.CharField(blank=True, help_text="Of its public page", max_length=32),
                ),
                (
                    "amend_reason",
                    models.TextField(
                        blank=True, max_length=4000, verbose_name="reason for amending"
                    ),
                ),
                (
                    "withdrawn_at",
                    models.DateTimeField(blank=True, null=True, verbose_name="withdrawn on"),
                ),
                (
                    "withdraw_reason",
                    models.TextField(
                        blank=True, max_length=4000, verbose_name="reason for withdrawing"
                    ),
                ),
                (
                    "amended_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="amendment opened by",
                    ),
                ),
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
                    "instruments",
                    models.ManyToManyField(
                        blank=True, related_name="protocols", to="instruments.instrument"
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
                    "seal",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.seal",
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
                (
                    "superseded_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="protocols.protocol",
                        verbose_name="replaced by",
                    ),
                ),
                (
                    "supersedes",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="protocols.protocol",
                    ),
                ),
                (
                    "withdrawn_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="withdrawn by",
                    ),
                ),
            ],
            options={
                "verbose_name": "protocol",
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="Signature",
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
                    "file",
                    models.FileField(
                        max_length=200, upload_to=labsite.core.files.RandomName("signatures")
                    ),
                ),
                ("sha256", models.CharField(max_length=64, verbose_name="SHA-256")),
                ("signers", models.JSONField()),
                ("digest_checked", models.BooleanField(help_text="It was made for this PDF")),
                (
                    "value_checked",
                    models.BooleanField(help_text="It was made with the certificate's key"),
                ),
                (
                    "protocol",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="signatures",
                        to="protocols.protocol",
                    ),
                ),
            ],
            options={
                "verbose_name": "electronic signature",
                "ordering": ["id"],
            },
        ),
        migrations.AddIndex(
            model_name="protocol",
            index=models.Index(fields=["status", "-id"], name="protocols_by_status"),
        ),
        migrations.AddIndex(
            model_name="protocol",
            index=models.Index(fields=["method", "-id"], name="protocols_by_method"),
        ),
        migrations.AddConstraint(
            model_name="protocol",
            constraint=models.UniqueConstraint(
                fields=("year", "sequence"), name="one_protocol_per_sequence"
            ),
        ),
        migrations.AddConstraint(
            model_name="protocol",
            constraint=models.UniqueConstraint(
                condition=models.Q(("number", ""), _negated=True),
                fields=("number",),
                name="one_protocol_per_number",
                violation_error_message="The number pattern gives a number that is taken. Ask an administrator.",
            ),
        ),
        migrations.AddConstraint(
            model_name="protocol",
            constraint=models.UniqueConstraint(
                condition=models.Q(("status", "submitted")),
                fields=("measurement",),
                name="one_submission_at_a_time",
            ),
        ),
        migrations.AddConstraint(
            model_name="protocol",
            constraint=models.UniqueConstraint(
                condition=models.Q(("token", ""), _negated=True),
                fields=("token",),
                name="one_protocol_per_token",
            ),
        ),
        migrations.AddConstraint(
            model_name="protocol",
            constraint=models.CheckConstraint(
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
        ),
        migrations.AddConstraint(
            model_name="protocol",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("sha256", ""), ("status__in", ["submitted", "returned", "approved"])),
                    models.Q(
                        models.Q(
                            ("status__in", ["submitted", "returned", "approved"]), _negated=True
                        ),
                        models.Q(("sha256", ""), _negated=True),
                    ),
                    _connector="OR",
                ),
                name="hashed_once_issued",
            ),
        ),
    ]
