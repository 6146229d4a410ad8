import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("measurements", "0007_parts_and_own_form"),
        ("protocols", "0003_recheck"),
    ]

    operations = [
        migrations.AddField(
            model_name="protocol",
            name="layout",
            field=models.CharField(
                choices=[
                    ("summary", "Summary: a row for each point, a page for each test"),
                    ("full", "Full: every table, with the readings"),
                ],
                default="full",
                max_length=10,
                verbose_name="layout",
            ),
        ),
        migrations.AddField(
            model_name="protocol",
            name="measurements",
            field=models.ManyToManyField(
                blank=True, related_name="protocols", to="measurements.measurement"
            ),
        ),
        migrations.AddField(
            model_name="protocol",
            name="parts",
            field=models.JSONField(
                blank=True,
                default=list,
                help_text="The `id`, `method` and `name` of each, in order",
            ),
        ),
        migrations.AlterField(
            model_name="protocol",
            name="measurement",
            field=models.ForeignKey(
                help_text="Its first part",
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="measurements.measurement",
            ),
        ),
    ]
