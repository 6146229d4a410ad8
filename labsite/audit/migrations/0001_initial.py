import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Change",
            fields=[
                ("id", models.BigIntegerField(primary_key=True, serialize=False)),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "action",
                    models.CharField(
                        choices=[
                            ("created", "created"),
                            ("changed", "changed"),
                            ("password_set", "password set"),
                            ("link_made", "link to set a password made"),
                            ("downloaded", "downloaded"),
                        ],
                        max_length=20,
                    ),
                ),
                ("record_type", models.CharField(max_length=50)),
                ("record_id", models.BigIntegerField()),
                ("record_version", models.PositiveIntegerField()),
                ("owner_type", models.CharField(max_length=50)),
                ("owner_id", models.BigIntegerField()),
                (
                    "values",
                    models.JSONField(default=dict, help_text="Each field's old and new value"),
                ),
                (
                    "files",
                    models.JSONField(
                        default=dict, help_text="The SHA-256 of each file that it stored"
                    ),
                ),
                ("digest", models.CharField(max_length=64)),
                (
                    "actor",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "indexes": [
                    models.Index(fields=["owner_type", "owner_id", "-id"], name="change_by_owner")
                ],
            },
        ),
    ]
