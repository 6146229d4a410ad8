from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("measurements", "0001_initial"),
    ]

    operations = [
        migrations.AlterField(
            model_name="limit",
            name="LAeq",
            field=models.FloatField(blank=True, null=True, verbose_name="LAeq, dBA"),
        ),
        migrations.AlterField(
            model_name="limit",
            name="LAmax",
            field=models.FloatField(blank=True, null=True, verbose_name="LAmax, dBA"),
        ),
        migrations.AlterField(
            model_name="measurement",
            name="calibration_after",
            field=models.FloatField(blank=True, null=True, verbose_name="calibration after, dB"),
        ),
        migrations.AlterField(
            model_name="measurement",
            name="calibration_before",
            field=models.FloatField(blank=True, null=True, verbose_name="calibration before, dB"),
        ),
        migrations.AlterField(
            model_name="measurement",
            name="humidity",
            field=models.FloatField(blank=True, null=True, verbose_name="humidity, %"),
        ),
        migrations.AlterField(
            model_name="measurement",
            name="pressure",
            field=models.FloatField(blank=True, null=True, verbose_name="pressure, mm Hg"),
        ),
        migrations.AlterField(
            model_name="measurement",
            name="temperature",
            field=models.FloatField(blank=True, null=True, verbose_name="temperature, °C"),
        ),
        migrations.AlterField(
            model_name="measurement",
            name="wind_speed",
            field=models.FloatField(blank=True, null=True, verbose_name="wind, m/s"),
        ),
        migrations.AlterField(
            model_name="reading",
            name="duration",
            field=models.FloatField(blank=True, null=True, verbose_name="duration, s"),
        ),
    ]
