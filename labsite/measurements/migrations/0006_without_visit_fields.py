from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("measurements", "0005_fill_rooms_and_visits")]

    operations = [
        migrations.RemoveField(model_name="measurement", name="all_weather_microphone"),
        migrations.RemoveField(model_name="measurement", name="calibration_after"),
        migrations.RemoveField(model_name="measurement", name="calibration_before"),
        migrations.RemoveField(model_name="measurement", name="humidity"),
        migrations.RemoveField(model_name="measurement", name="instruments"),
        migrations.RemoveField(model_name="measurement", name="precipitation"),
        migrations.RemoveField(model_name="measurement", name="pressure"),
        migrations.RemoveField(model_name="measurement", name="staff"),
        migrations.RemoveField(model_name="measurement", name="temperature"),
        migrations.RemoveField(model_name="measurement", name="wind_speed"),
        migrations.RemoveField(model_name="measurement", name="windscreen"),
    ]
