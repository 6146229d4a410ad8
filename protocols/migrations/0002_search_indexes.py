"""Trigram indexes, so that a search does not read the whole of a long table. PostgreSQL only."""

import logging

from django.db import DatabaseError, migrations, transaction

TABLES = ("accounts_client", "projects_project", "measurements_measurement", "protocols_protocol")


def add_indexes(apps, schema_editor):
    if schema_editor.connection.vendor != "postgresql":
        return
    try:
        with transaction.atomic():
            schema_editor.execute("CREATE EXTENSION IF NOT EXISTS pg_trgm")
    except DatabaseError as error:
        logging.getLogger(__name__).warning("Search will do without indexes: %s", error)
        return
    for table in TABLES:
        schema_editor.execute(
            f"CREATE INDEX IF NOT EXISTS {table}_search ON {table} "
            "USING gin (search_text gin_trgm_ops) WITH (fastupdate = off)"
        )


class Migration(migrations.Migration):
    dependencies = [("protocols", "0001_initial")]
    operations = [migrations.RunPython(add_indexes, migrations.RunPython.noop)]
