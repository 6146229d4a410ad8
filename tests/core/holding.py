"""Holds the writers' lock as another process would."""

from contextlib import closing, contextmanager

from django.db import connection

from labsite.core.writers.postgresql.base import ADVISORY_LOCK


@contextmanager
def lock_held():
    link = connection.Database.connect(**connection.get_connection_params())
    with closing(link):
        if connection.vendor == "sqlite":
            link.execute("BEGIN IMMEDIATE")
        else:
            link.cursor().execute("SELECT pg_advisory_xact_lock(%s)", [ADVISORY_LOCK])
        yield
        link.rollback()
