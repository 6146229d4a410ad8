"""Indexes for listing Labsite's protocols together with those made elsewhere."""

from django.db import migrations, models

_OWN, _EXTERNAL = "protocols_protocol", "protocols_externalprotocol"
_YEAR = "COALESCE(year, EXTRACT(YEAR FROM issue_date))"
OF_POSTGRESQL = {
    "protocols_last_number_first": (
        f"{_OWN} (year DESC NULLS LAST, series_id DESC, sequence DESC, issue_date DESC, id DESC)"
    ),
    "external_by_number": f"{_EXTERNAL} (({_YEAR}), series_id, sequence, issue_date, id)",
}
OF_TRIGRAMS = {
    "external_search": f"{_EXTERNAL} USING gin (search_text gin_trgm_ops) WITH (fastupdate = off)"
}


def add_indexes(apps, schema_editor):
    if schema_editor.connection.vendor != "postgresql":
        return
    with schema_editor.connection.cursor() as cursor:
        cursor.execute("SELECT 1 FROM pg_extension WHERE extname = 'pg_trgm'")
        indexes = OF_POSTGRESQL | (OF_TRIGRAMS if cursor.fetchone() else {})
    for name, columns in indexes.items():
        schema_editor.execute(f"CREATE INDEX {name} ON {columns}")


def remove_indexes(apps, schema_editor):
    for name in OF_POSTGRESQL | OF_TRIGRAMS:
        schema_editor.execute(f"DROP INDEX IF EXISTS {name}")


class Migration(migrations.Migration):
    dependencies = [("protocols", "0020_external_protocols")]
    operations = [
        migrations.AddIndex(
            "protocol", models.Index(fields=["submitted_at", "id"], name="protocols_by_submission")
        ),
        migrations.AddIndex(
            "protocol",
            models.Index(
                fields=["year", "series", "sequence", "issue_date", "id"],
                name="protocols_by_number",
            ),
        ),
        migrations.RunPython(add_indexes, remove_indexes),
    ]
