from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("projects", "0001_initial"),
    ]

    operations = [
        migrations.AlterField(
            model_name="plan",
            name="room_length",
            field=models.FloatField(blank=True, null=True, verbose_name="length, m"),
        ),
        migrations.AlterField(
            model_name="plan",
            name="room_width",
            field=models.FloatField(blank=True, null=True, verbose_name="width, m"),
        ),
        migrations.AlterField(
            model_name="point",
            name="height",
            field=models.FloatField(blank=True, null=True, verbose_name="microphone height, m"),
        ),
        migrations.AlterField(
            model_name="point",
            name="room_height",
            field=models.FloatField(blank=True, null=True, verbose_name="ceiling height, m"),
        ),
        migrations.AlterField(
            model_name="point",
            name="room_length",
            field=models.FloatField(blank=True, null=True, verbose_name="length, m"),
        ),
        migrations.AlterField(
            model_name="point",
            name="room_width",
            field=models.FloatField(blank=True, null=True, verbose_name="width, m"),
        ),
        migrations.AlterField(
            model_name="point",
            name="wall_distance",
            field=models.FloatField(blank=True, null=True, verbose_name="to the nearest wall, m"),
        ),
        migrations.AlterField(
            model_name="point",
            name="window_distance",
            field=models.FloatField(blank=True, null=True, verbose_name="to the nearest window, m"),
        ),
    ]
