"""Triggers by which the database itself refuses to change or remove an entry of the log."""

from typing import Any

from django.db import connections

_REFUSAL = "The change log is append-only"
_STATEMENTS = {
    "postgresql": [
        f"""CREATE OR REPLACE FUNCTION audit_refuse() RETURNS trigger LANGUAGE plpgsql AS
            $$ BEGIN RAISE integrity_constraint_violation USING MESSAGE = '{_REFUSAL}'; END $$""",
        """CREATE OR REPLACE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE
            ON audit_change EXECUTE FUNCTION audit_refuse()""",
    ],
    "sqlite": [
        f"""CREATE TRIGGER IF NOT EXISTS append_only_{event} BEFORE {event} ON audit_change {when}
            BEGIN SELECT RAISE(ABORT, '{_REFUSAL}'); END"""
        for event, when in (
            ("update", ""),
            ("delete", ""),
            # INSERT OR REPLACE removes a row without firing the trigger above.
            ("insert", "WHEN EXISTS (SELECT 1 FROM audit_change WHERE id = NEW.id)"),
        )
    ],
}


def protect_log(using: str = "default", **signal: Any) -> None:
    """Create the triggers after every `migrate`, since SQLite drops them on altering a table."""
    connection = connections[using]
    with connection.cursor() as cursor:
        if "audit_change" in connection.introspection.table_names(cursor):
            for statement in _STATEMENTS[connection.vendor]:
                cursor.execute(statement)
