import django.contrib.auth.validators
import django.core.validators
import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import labsite.accounts.number_pattern
import labsite.core.files
import labsite.core.zones


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="User",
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
                ("password", models.CharField(max_length=128, verbose_name="password")),
                (
                    "last_login",
                    models.DateTimeField(blank=True, null=True, verbose_name="last login"),
                ),
                (
                    "username",
                    models.CharField(
                        max_length=150,
                        unique=True,
                        validators=[django.contrib.auth.validators.UnicodeUsernameValidator()],
                        verbose_name="sign-in name",
                    ),
                ),
                (
                    "full_name",
                    models.CharField(
                        help_text="As it is printed on protocols.",
                        max_length=200,
                        verbose_name="surname and initials",
                    ),
                ),
                ("post", models.CharField(blank=True, max_length=200, verbose_name="post")),
                ("email", models.EmailField(blank=True, max_length=200, verbose_name="e-mail")),
                (
                    "is_engineer",
                    models.BooleanField(
                        default=False,
                        help_text="Enters measurements and submits protocols.",
                        verbose_name="engineer",
                    ),
                ),
                (
                    "is_manager",
                    models.BooleanField(
                        default=False,
                        help_text="Also approves protocols and confirms limits.",
                        verbose_name="manager",
                    ),
                ),
                (
                    "is_administrator",
                    models.BooleanField(
                        default=False,
                        help_text="Keeps users and the laboratory's details.",
                        verbose_name="administrator",
                    ),
                ),
                (
                    "two_factor",
                    models.BooleanField(
                        default=False, editable=False, verbose_name="two-factor sign-in"
                    ),
                ),
            ],
            options={
                "verbose_name": "user",
                "ordering": ["search_text", "id"],
            },
        ),
        migrations.CreateModel(
            name="Client",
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
                        choices=[("organisation", "Organisation"), ("person", "Person")],
                        default="organisation",
                        max_length=20,
                        verbose_name="kind",
                    ),
                ),
                ("name", models.CharField(max_length=300, verbose_name="name")),
                (
                    "tax_number",
                    models.CharField(blank=True, max_length=30, verbose_name="tax number"),
                ),
                ("address", models.CharField(blank=True, max_length=500, verbose_name="address")),
                (
                    "contact_person",
                    models.CharField(blank=True, max_length=200, verbose_name="contact person"),
                ),
                ("phone", models.CharField(blank=True, max_length=50, verbose_name="telephone")),
                ("email", models.EmailField(blank=True, max_length=200, verbose_name="e-mail")),
            ],
            options={
                "verbose_name": "client",
                "ordering": ["search_text", "id"],
            },
        ),
        migrations.CreateModel(
            name="Seal",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("search_text", models.TextField(default="", editable=False)),
                ("subject", models.TextField(verbose_name="issued to")),
                (
                    "fingerprint",
                    models.CharField(max_length=64, verbose_name="fingerprint, SHA-256"),
                ),
                ("valid_to", models.DateField(verbose_name="valid to, inclusive")),
                ("chain", models.TextField(help_text="PEM; its own certificate first")),
            ],
            options={
                "verbose_name": "integrity seal",
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="ApiToken",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("search_text", models.TextField(default="", editable=False)),
                ("name", models.CharField(blank=True, max_length=100, verbose_name="name")),
                ("digest", models.CharField(max_length=64, unique=True)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("revoked", models.BooleanField(default=False, verbose_name="revoked")),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="tokens",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "API token",
                "ordering": ["revoked", "-id"],
            },
        ),
        migrations.AddField(
            model_name="user",
            name="client",
            field=models.ForeignKey(
                blank=True,
                help_text="A client's user sees only that client's issued protocols.",
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="users",
                to="accounts.client",
                verbose_name="client",
            ),
        ),
        migrations.CreateModel(
            name="Laboratory",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("search_text", models.TextField(default="", editable=False)),
                ("name", models.CharField(max_length=300, verbose_name="name of the laboratory")),
                ("address", models.CharField(max_length=500, verbose_name="address")),
                (
                    "contacts",
                    models.CharField(blank=True, max_length=300, verbose_name="telephone, e-mail"),
                ),
                (
                    "accreditation_number",
                    models.CharField(max_length=100, verbose_name="accreditation number"),
                ),
                (
                    "head_post",
                    models.CharField(blank=True, max_length=200, verbose_name="post of the head"),
                ),
                (
                    "head_name",
                    models.CharField(
                        blank=True,
                        help_text="Printed last on a protocol. If empty, whoever approves it is named there.",
                        max_length=200,
                        verbose_name="name of the head",
                    ),
                ),
                (
                    "logo",
                    models.FileField(
                        blank=True,
                        help_text="PNG or JPEG, up to 1 MB.",
                        upload_to=labsite.core.files.RandomName("logos"),
                        validators=[
                            labsite.core.files.UploadValidator(["PNG", "JPEG"], megabytes=1)
                        ],
                        verbose_name="logo",
                    ),
                ),
                (
                    "time_zone",
                    models.CharField(
                        choices=labsite.core.zones.zone_choices,
                        default="Europe/Moscow",
                        max_length=64,
                        verbose_name="time zone",
                    ),
                ),
                (
                    "number_pattern",
                    models.CharField(
                        default="{n}/{year}",
                        help_text="{n}/{year} gives 17/2026; {yy}-{nnn} gives 26-017.",
                        max_length=40,
                        validators=[labsite.accounts.number_pattern.validate_number_pattern],
                        verbose_name="pattern of protocol numbers",
                    ),
                ),
                (
                    "skip_to_number",
                    models.PositiveIntegerField(
                        blank=True,
                        help_text="For the next protocol only, if lower numbers of this year were given out elsewhere.",
                        null=True,
                        validators=[django.core.validators.MaxValueValidator(999999)],
                        verbose_name="continue from number",
                    ),
                ),
                (
                    "self_approval",
                    models.BooleanField(
                        default=False,
                        help_text="For a laboratory with one manager, if its quality manual allows it.",
                        verbose_name="managers may approve their own work",
                    ),
                ),
                (
                    "managers_need_two_factor",
                    models.BooleanField(
                        default=False,
                        help_text="A manager without it is asked to set it up, and can do nothing until then.",
                        verbose_name="managers must use two-factor sign-in",
                    ),
                ),
                (
                    "is_demo",
                    models.BooleanField(
                        default=False, editable=False, verbose_name="demonstration"
                    ),
                ),
            ],
            options={
                "verbose_name": "laboratory",
                "constraints": [
                    models.CheckConstraint(condition=models.Q(("id", 1)), name="one_laboratory")
                ],
            },
        ),
        migrations.CreateModel(
            name="Letter",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("occasion", models.CharField(max_length=100)),
                ("address", models.EmailField(max_length=200)),
                ("subject", models.TextField()),
                ("body", models.TextField()),
                ("due_at", models.DateTimeField(default=django.utils.timezone.now, null=True)),
                ("attempts", models.PositiveIntegerField(default=0)),
                ("error", models.TextField(blank=True)),
                ("sent_at", models.DateTimeField(null=True)),
            ],
            options={
                "indexes": [
                    models.Index(
                        condition=models.Q(("sent_at", None)), fields=["id"], name="unsent_letters"
                    )
                ],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("occasion", "address"), name="one_letter_per_occasion"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="SecondFactor",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("secret", models.CharField(max_length=64)),
                (
                    "last_step",
                    models.BigIntegerField(
                        help_text="Of the last code taken, so that none works twice"
                    ),
                ),
                ("recovery_digests", models.JSONField()),
                ("failures", models.PositiveIntegerField(default=0)),
                ("failed_at", models.DateTimeField(blank=True, null=True)),
                (
                    "user",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="second_factor",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Tally",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("key", models.CharField(max_length=200)),
                ("minute", models.BigIntegerField()),
                ("count", models.PositiveIntegerField(default=0)),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("key", "minute"), name="one_tally_a_minute")
                ],
            },
        ),
        migrations.AddConstraint(
            model_name="user",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(
                        models.Q(
                            ("is_administrator", False),
                            ("is_engineer", False),
                            ("is_manager", False),
                        ),
                        ("client__isnull", False),
                    ),
                    models.Q(
                        models.Q(
                            ("is_administrator", False),
                            ("is_engineer", False),
                            ("is_manager", False),
                            _negated=True,
                        ),
                        ("client__isnull", True),
                    ),
                    _connector="OR",
                ),
                name="either_employee_or_client",
                violation_error_message="Choose either roles in the laboratory or a client.",
            ),
        ),
    ]
