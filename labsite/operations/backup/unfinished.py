"""The note that a restore has begun and not ended.

It is a table, so that it is committed with the backup's rows and cannot be parted from them. No
migration knows it, since it must last while the database is wound back.
"""

from dataclasses import dataclass

from django.db import connection, transaction

from labsite.operations.backup.archive import BackupError

_TABLE = "labsite_unfinished_restore"


@dataclass(frozen=True)
class UnfinishedRestore:
    fingerprint: str  # of the backup
    made_at: str  # as it is printed
    has_rows: bool = False

    @property
    def advice(self) -> str:
        return (
            f"The restore of the backup of {self.made_at} has not finished. Run labsite restore "
            "with that backup again, or begin anew with an empty database and a new data folder."
        )


def unfinished_restore() -> UnfinishedRestore | None:
    with connection.cursor() as cursor:
        if _TABLE not in connection.introspection.table_names(cursor):
            return None
        cursor.execute(f"SELECT fingerprint, made_at, has_rows FROM {_TABLE}")
        fingerprint, made_at, has_rows = cursor.fetchone()
    return UnfinishedRestore(fingerprint, made_at, bool(has_rows))


def refuse_during_a_restore() -> None:
    if restore := unfinished_restore():
        raise BackupError(restore.advice)


@transaction.atomic
def note_beginning(restore: UnfinishedRestore) -> None:
    with connection.cursor() as cursor:
        cursor.execute(f"CREATE TABLE {_TABLE} (fingerprint text, made_at text, has_rows boolean)")
        values = (restore.fingerprint, restore.made_at, restore.has_rows)
        cursor.execute(f"INSERT INTO {_TABLE} VALUES (%s, %s, %s)", values)


def note_rows_loaded() -> None:
    with connection.cursor() as cursor:
        cursor.execute(f"UPDATE {_TABLE} SET has_rows = %s", [True])


def note_end() -> None:
    with connection.cursor() as cursor:
        cursor.execute(f"DROP TABLE IF EXISTS {_TABLE}")
