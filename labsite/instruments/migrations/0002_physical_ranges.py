from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("instruments", "0001_initial"),
    ]

    operations = [
        migrations.AlterField(
            model_name="instrument",
            name="highest_humidity",
            field=models.FloatField(blank=True, null=True, verbose_name="highest humidity, %"),
        ),
        migrations.AlterField(
            model_name="instrument",
            name="highest_temperature",
            field=models.FloatField(blank=True, null=True, verbose_name="highest temperature, °C"),
        ),
        migrations.AlterField(
            model_name="instrument",
            name="lowest_temperature",
            field=models.FloatField(blank=True, null=True, verbose_name="lowest temperature, °C"),
        ),
        migrations.AlterField(
            model_name="instrument",
            name="stated_error",
            field=models.FloatField(blank=True, null=True, verbose_name="stated error, ± dB"),
        ),
    ]
