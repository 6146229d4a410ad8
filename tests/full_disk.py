"""A full disk for tests, which can mount none."""

import errno
import os
import shutil
from pathlib import Path
from types import SimpleNamespace

from django.db import connection

MEGABYTE = 1024**2


def no_space(*_arguments, **_options):
    raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))


def leave_free(monkeypatch, megabytes, folder=None):
    """Makes the disk of one folder, or of all, seem to have so much left. Writing still works."""

    def usage(path):
        is_meant = folder is None or Path(path) == Path(folder)
        return SimpleNamespace(free=megabytes * MEGABYTE if is_meant else 50_000 * MEGABYTE)

    monkeypatch.setattr(shutil, "disk_usage", usage)


def overfill_the_database(*_arguments, **_options):
    """Has the database itself raise its error for a full disk."""
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute("DO $$ BEGIN RAISE disk_full; END $$")
        try:
            cursor.execute("PRAGMA max_page_count = 1")  # which it takes as "no more than now"
            cursor.execute("CREATE TABLE ballast AS SELECT zeroblob(50000000)")
        finally:
            cursor.execute("PRAGMA max_page_count = 1073741823")


def files_in(folder):
    return sorted(str(each.relative_to(folder)) for each in folder.rglob("*") if each.is_file())
