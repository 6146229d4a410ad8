from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("measurements", "0006_without_visit_fields"),
    ]

    operations = [
        migrations.AddField(
            model_name="methodprofile",
            name="measurement_method",
            field=models.CharField(
                blank=True,
                help_text="The laboratory's certified method, if it has one. Protocols then cite it.",
                max_length=500,
                verbose_name="measurement method",
            ),
        ),
    ]
