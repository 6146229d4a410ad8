"""The writers' lock."""

from typing import cast

from django.db import DEFAULT_DB_ALIAS, connections

from labsite.core.writers.connection import Connection


def own_connection() -> Connection:
    return cast(Connection, connections[DEFAULT_DB_ALIAS])


def take_turn() -> None:
    """Wait for other writers, or raise `Busy`. Taken before any row's lock, it bars deadlocks."""
    own_connection().take_writers_lock()
