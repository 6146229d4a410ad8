"""Indexes for "the latest first, and the undated last". SQLite reads the plain ones backwards."""

from django.db import migrations

INDEXES = {
    "protocols_latest_first": (
        "protocols_protocol (issue_date DESC NULLS LAST, sequence DESC, id DESC)"
    ),
    "projects_latest_first": "projects_project (requested_on DESC NULLS LAST, id DESC)",
}


def add_indexes(apps, schema_editor):
    if schema_editor.connection.vendor == "postgresql":
        for name, columns in INDEXES.items():
            schema_editor.execute(f"CREATE INDEX {name} ON {columns}")


def remove_indexes(apps, schema_editor):
    for name in INDEXES:
        schema_editor.execute(f"DROP INDEX IF EXISTS {name}")


class Migration(migrations.Migration):
    dependencies = [("projects", "0006_list_indexes"), ("protocols", "0010_list_indexes")]
    operations = [migrations.RunPython(add_indexes, remove_indexes)]
