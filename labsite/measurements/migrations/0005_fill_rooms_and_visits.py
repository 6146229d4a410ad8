"""Gives points their rooms, and each measurement its one visit."""

from datetime import UTC

from django.db import migrations
from django.db.migrations.exceptions import IrreversibleError

from labsite.audit.migrating import MigrationLog
from labsite.core.search import fold

OF_A_ROOM = {
    "room": ("name", ""),
    "floor": ("floor", ""),
    "room_length": ("length", None),
    "room_width": ("width", None),
    "room_height": ("height", None),
    "windowless": ("windowless", False),
    "furnished": ("furnished", True),
    "furnishing": ("furnishing", ""),
}
OF_A_VISIT = (
    *("temperature", "humidity", "wind_speed", "pressure", "precipitation"),
    *("windscreen", "all_weather_microphone", "calibration_before", "calibration_after"),
)


def reference(record, text):
    return {"id": record.pk, "text": text}


def in_utc(moment):
    return moment and moment.astimezone(UTC).isoformat()


def make_rooms(apps, log):
    """Only points that are described alike in everything share a room, so no fact is lost."""
    Room, rooms = apps.get_model("projects", "Room"), {}
    points = apps.get_model("projects", "Point").objects.select_related("project")
    for point in points.order_by("id").iterator(1000):
        facts = {own: getattr(point, name) for name, (own, _default) in OF_A_ROOM.items()}
        if facts == dict(OF_A_ROOM.values()):
            continue
        project, key = point.project, (point.project_id, *facts.values())
        if key not in rooms:
            rooms[key] = Room.objects.create(project=project, search_text=fold(point.room), **facts)
            values = {"project": reference(project, project.name), "archived": False, **facts}
            log.add("created", rooms[key], project, values)
        points.filter(pk=point.pk).update(in_room=rooms[key])
        log.add("changed", point, project, {"in_room": reference(rooms[key], point.room)})


def make_visits(apps, log):
    Visit = apps.get_model("projects", "Visit")
    measurements = apps.get_model("measurements", "Measurement").objects.select_related("project")
    for measurement in (
        measurements.prefetch_related("staff", "instruments").order_by("id").iterator(1000)
    ):
        project = measurement.project
        facts = {name: getattr(measurement, name) for name in OF_A_VISIT}
        times = {name: getattr(measurement, name) for name in ("started_at", "ended_at")}
        staff, instruments = (
            sorted(chosen.all(), key=lambda each: each.pk)
            for chosen in (measurement.staff, measurement.instruments)
        )
        visit = Visit.objects.create(project=project, **facts, **times)
        visit.staff.add(*staff)
        visit.instruments.add(*instruments)
        measurement.visits.add(visit)
        values = {
            "project": reference(project, project.name),
            "archived": False,
            **facts,
            **{name: in_utc(moment) for name, moment in times.items()},
            "staff": [reference(each, each.full_name) for each in staff],
            "instruments": [
                reference(each, f"{each.model} № {each.serial}") for each in instruments
            ],
        }
        log.add("created", visit, project, values)
        name = f"{visit.started_at.astimezone(UTC):%Y-%m-%d %H:%M} UTC"
        log.add("changed", measurement, measurement, {"visits": [reference(visit, name)]})


def fill(apps, schema_editor):
    log = MigrationLog(apps)
    make_rooms(apps, log)
    make_visits(apps, log)


def refuse_unless_empty(apps, schema_editor):
    """A restore winds back an empty database. The log of one in use cannot be unwritten."""
    if any(apps.get_model("projects", name).objects.exists() for name in ("Room", "Visit")):
        raise IrreversibleError("To go back to release 1.0.0, restore a backup that it made.")


class Migration(migrations.Migration):
    dependencies = [("audit", "0001_initial"), ("measurements", "0004_rooms_and_visits")]

    operations = [migrations.RunPython(fill, refuse_unless_empty)]
