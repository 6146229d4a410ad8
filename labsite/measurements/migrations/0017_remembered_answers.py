from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("measurements", "0016_name_of_the_traffic_term"),
    ]

    operations = [
        migrations.CreateModel(
            name="RememberedAnswer",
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
                            ("table", "A table's mapping"),
                            ("old_table", "A mapping from an earlier release"),
                            ("heading", "A column's heading"),
                            ("label", "The label of some rows"),
                        ],
                        max_length=10,
                    ),
                ),
                ("signature", models.CharField(max_length=64, unique=True)),
                (
                    "headings",
                    models.JSONField(
                        blank=True,
                        default=list,
                        help_text="One for each meaning; an earlier release kept none",
                    ),
                ),
                (
                    "meanings",
                    models.JSONField(help_text="Of each column of a table, or of the one heading"),
                ),
                (
                    "table",
                    models.TextField(
                        blank=True, help_text="The headings among which a single one stands"
                    ),
                ),
            ],
            options={
                "verbose_name": "remembered answer",
            },
        ),
    ]
