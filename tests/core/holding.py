"""Holds the writers' lock as another process would, or fails as a full disk does."""

import errno
import sqlite3
from contextlib import closing, contextmanager

from django.db import OperationalError, connection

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


def no_space(*arguments, **options):
    """Fails as the database does."""
    raise OperationalError from sqlite3.OperationalError("database or disk is full")


def no_room(*arguments, **options):
    """Fails as a file does."""
    raise OSError(errno.ENOSPC, "No space left on device")
