"""Keeps the mappings of earlier releases, and has their waiting files read again for guesses."""

from django.db import migrations
from django.db.migrations.exceptions import IrreversibleError
from django.utils import timezone

from labsite.audit.migrating import MigrationLog


def carry_over(apps, schema_editor):
    log, answers = MigrationLog(apps), apps.get_model("measurements", "RememberedAnswer")
    for mapping in apps.get_model("measurements", "ColumnMapping").objects.order_by("pk"):
        values = {
            "archived": False,
            "kind": "old_table",
            "signature": mapping.signature,
            "meanings": mapping.meanings,
        }
        answer = answers.objects.create(**values)
        log.add("created", answer, answer, values)
    files = apps.get_model("measurements", "MeterFile").objects
    waiting = files.filter(imported=False, archived=False)
    waiting.update(due_at=timezone.now(), attempts=0, percent_read=0)


def refuse_unless_empty(apps, schema_editor):
    """A restore winds back an empty database. The log of one in use cannot be unwritten."""
    if apps.get_model("measurements", "RememberedAnswer").objects.exists():
        raise IrreversibleError("To go back to release 1.1.0, restore a backup that it made.")


class Migration(migrations.Migration):
    dependencies = [("audit", "0001_initial"), ("measurements", "0017_remembered_answers")]

    operations = [migrations.RunPython(carry_over, refuse_unless_empty)]
