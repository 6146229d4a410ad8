import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("measurements", "0003_catalogue_ranges"),
        ("projects", "0003_rooms_and_visits"),
    ]

    operations = [
        migrations.RemoveConstraint(
            model_name="reading", name="one_reading_per_row_without_a_point"
        ),
        migrations.AddField(
            model_name="measurement",
            name="visits",
            field=models.ManyToManyField(
                blank=True, related_name="measurements", to="projects.visit", verbose_name="visits"
            ),
        ),
        migrations.AddField(
            model_name="reading",
            name="room",
            field=models.ForeignKey(
                blank=True,
                help_text="In place of `point`, for a background or a decay that serves all of its points",
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="readings",
                to="projects.room",
            ),
        ),
        migrations.AlterField(
            model_name="measurement",
            name="label",
            field=models.CharField(blank=True, max_length=100, verbose_name="name"),
        ),
        migrations.AddConstraint(
            model_name="reading",
            constraint=models.UniqueConstraint(
                condition=models.Q(
                    ("archived", False), ("point__isnull", True), ("room__isnull", True)
                ),
                fields=("measurement", "period", "role", "position"),
                name="one_reading_per_row_without_a_point",
                violation_error_message="This row already holds a reading.",
            ),
        ),
        migrations.AddConstraint(
            model_name="reading",
            constraint=models.UniqueConstraint(
                condition=models.Q(("archived", False)),
                fields=("measurement", "room", "period", "role", "position"),
                name="one_reading_per_row_of_a_room",
                violation_error_message="This row already holds a reading.",
            ),
        ),
        migrations.AddConstraint(
            model_name="reading",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("point__isnull", True), ("room__isnull", True), _connector="OR"
                ),
                name="reading_of_a_point_or_of_a_room",
                violation_error_message="Give a point or a room, not both.",
            ),
        ),
    ]
