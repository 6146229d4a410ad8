"""The end of the change log, to which one transaction at a time may add."""

from django.db import connection
from pydantic import BaseModel

from labsite.audit.models import Change

_ADVISORY_LOCK = 23337


class Head(BaseModel, frozen=True):
    entry: int = 0
    digest: str = ""


def take_turn() -> None:
    """Wait for other writers. Taken before any row's lock, it also rules out deadlocks.

    SQLite has done this as the transaction began.
    """
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(%s)", [_ADVISORY_LOCK])


def head() -> Head:
    last = Change.objects.order_by("-id").values_list("id", "digest").first()
    return Head(entry=last[0], digest=last[1]) if last else Head()


def append(change: Change) -> None:
    take_turn()
    previous = head()
    change.id = previous.entry + 1
    change.digest = change.digest_after(previous.digest)
    change.save(force_insert=True)
