"""PostgreSQL's own indexes for the list of requests: its search, and "the latest due first"."""

from django.db import migrations

TABLE = "measurements_clientrequest"


def add_indexes(apps, schema_editor):
    if schema_editor.connection.vendor != "postgresql":
        return
    schema_editor.execute(
        f"CREATE INDEX requests_latest_due_first ON {TABLE} (due_on DESC NULLS LAST, id DESC)"
    )
    with schema_editor.connection.cursor() as cursor:
        cursor.execute("SELECT 1 FROM pg_extension WHERE extname = 'pg_trgm'")
        has_trigrams = cursor.fetchone()
    if has_trigrams:
        schema_editor.execute(
            f"CREATE INDEX {TABLE}_search ON {TABLE} "
            "USING gin (search_text gin_trgm_ops) WITH (fastupdate = off)"
        )


def remove_indexes(apps, schema_editor):
    for name in ("requests_latest_due_first", f"{TABLE}_search"):
        schema_editor.execute(f"DROP INDEX IF EXISTS {name}")


class Migration(migrations.Migration):
    dependencies = [("paperwork", "0001_initial")]
    operations = [migrations.RunPython(add_indexes, remove_indexes)]
