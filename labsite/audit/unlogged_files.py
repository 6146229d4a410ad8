"""Removes the files of work that was refused or rolled back.

A file is stored before the row that names it. The log names every file that is kept, so one that
it does not name when the work is over belongs to nothing.
"""

import logging
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

from django.core.files.storage import default_storage
from django.db import Error as DatabaseError
from django.http import HttpRequest, HttpResponse

from labsite.audit.models import Change
from labsite.core.storage import reporting_saves
from labsite.core.writers.turn import own_connection

logger = logging.getLogger(__name__)


@contextmanager
def removing_unlogged_files() -> Iterator[None]:
    """At the end, remove each file that was saved inside and that the log does not name.

    Put it around the transaction, not inside it.
    """
    saved: dict[str, int] = {}  # by name, how often the link to the database had been closed

    def note(name: str) -> None:
        saved[name] = own_connection().times_closed

    try:
        with reporting_saves(note):
            yield
    finally:
        # If a link broke during a commit, that commit may yet succeed: such a file must stay.
        settled = [name for name, then in saved.items() if then == own_connection().times_closed]
        try:
            for name in _unlogged(settled):
                default_storage.delete(name)
        except (DatabaseError, OSError) as error:
            logger.warning("These files may be unused: %s (%s)", ", ".join(settled), error)


def _unlogged(names: Iterable[str]) -> set[str]:
    """Look from the log's end, where the entries of work that succeeded are."""
    unlogged, newest_first = set(names), Change.objects.order_by("-id").only("files")
    while unlogged and (entry := newest_first.filter(files__has_any_keys=[*unlogged]).first()):
        unlogged -= entry.files.keys()
    return unlogged


class UnloggedFilesMiddleware:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        with removing_unlogged_files():
            return self.get_response(request)
