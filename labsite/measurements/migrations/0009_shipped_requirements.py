"""Gives a laboratory that is already set up the requirements that a new one starts with."""

from django.db import migrations
from django.db.migrations.exceptions import IrreversibleError

from labsite.audit.migrating import MigrationLog
from labsite.core.search import fold

SOURCE = "СП 51.13330.2011, таблица 2"
ROWS = (
    ("Перекрытия между квартирами", "floor", 52.0, 60.0),
    ("Стены и перегородки между квартирами", "wall", 52.0, None),
    ("Перегородки без дверей между комнатами одной квартиры", "wall", 43.0, None),
    ("Перегородки между санузлом и комнатой одной квартиры", "wall", 47.0, None),
    ("Перекрытия между комнатами общежитий", "floor", 50.0, 60.0),
    ("Стены и перегородки между комнатами общежитий", "wall", 50.0, None),
    ("Перекрытия между офисами", "floor", 45.0, 63.0),
    ("Стены и перегородки между офисами", "wall", 45.0, None),
    ("Стены и перегородки между офисами разных фирм", "wall", 48.0, None),
)


def fill(apps, schema_editor):
    if not apps.get_model("accounts", "Laboratory").objects.exists():
        return
    Requirement, log = apps.get_model("measurements", "Requirement"), MigrationLog(apps)
    for row in ROWS:
        values = dict(zip(("name", "construction", "minimum", "maximum"), row, strict=True))
        values |= {"source": SOURCE, "archived": False, "with_CI": False, "standardized": False}
        record = Requirement.objects.create(search_text=fold(f"{row[0]}\n{SOURCE}"), **values)
        log.add("created", record, record, values)


def refuse_unless_empty(apps, schema_editor):
    """A restore winds back an empty database. The log of one in use cannot be unwritten."""
    if apps.get_model("measurements", "Requirement").objects.exists():
        raise IrreversibleError("To go back to an earlier release, restore a backup that it made.")


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0001_initial"),
        ("audit", "0001_initial"),
        ("measurements", "0008_requirements_and_loudspeakers"),
    ]

    operations = [migrations.RunPython(fill, refuse_unless_empty)]
