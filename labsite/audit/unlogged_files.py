"""Removes the files of work that was refused or rolled back.

A file is stored before the row that names it. The log names every file that is kept, so one that
it does not name when the work is over belongs to nothing.
"""

import logging
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from django.core.files.storage import default_storage
from django.db import Error as DatabaseError
from django.db import connection
from django.http import HttpRequest, HttpResponse

from labsite.audit.models import Change
from labsite.core.storage import reporting_saves

logger = logging.getLogger(__name__)


@contextmanager
def removing_unlogged_files() -> Iterator[None]:
    """At the end, remove each file that was saved inside and that the log does not name.

    Put it around the transaction, not inside it.
    """
    links: dict[str, Any] = {}  # by file, the link to the database at the time

    def note(name: str) -> None:
        links[name] = connection.connection

    try:
        with reporting_saves(note):
            yield
    finally:
        # If a link broke during a commit, that commit may yet succeed: such a file must stay.
        settled = [name for name, link in links.items() if link and link is connection.connection]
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
