"""What someone with the keys to the database could do."""

from django.db import connection


def sql(statement, *parameters):
    with connection.cursor() as cursor:
        cursor.execute(statement, parameters)


def drop_the_logs_triggers():
    if connection.vendor == "postgresql":
        sql("DROP TRIGGER IF EXISTS append_only ON audit_change")
    else:
        for event in ("update", "delete", "insert"):
            sql(f"DROP TRIGGER IF EXISTS append_only_{event}")
