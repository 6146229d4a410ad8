from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [
        ("projects", "0003_rooms_and_visits"),
        ("measurements", "0005_fill_rooms_and_visits"),
    ]

    operations = [
        migrations.RemoveField(model_name="point", name="floor"),
        migrations.RemoveField(model_name="point", name="furnished"),
        migrations.RemoveField(model_name="point", name="furnishing"),
        migrations.RemoveField(model_name="point", name="room"),
        migrations.RemoveField(model_name="point", name="room_height"),
        migrations.RemoveField(model_name="point", name="room_length"),
        migrations.RemoveField(model_name="point", name="room_width"),
        migrations.RemoveField(model_name="point", name="windowless"),
    ]
