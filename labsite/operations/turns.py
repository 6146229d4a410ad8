"""Lets a few requests work at a time, while any number wait for their callers.

Gunicorn gives a request one thread from its first byte to its last. Threads are cheap, so there
are many. Memory and database connections are not, so a thread needs a turn to run Django.
"""

import socket
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from queue import LifoQueue
from tempfile import SpooledTemporaryFile
from typing import IO, Any
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from django.conf import settings
from django.core.exceptions import BadRequest
from django.db import DEFAULT_DB_ALIAS, connections
from gunicorn.http.errors import ParseException

_PIECE = 256 * 1024


class Turns:
    """Each turn is a database connection, lent to the thread that holds it."""

    def __init__(self, count: int) -> None:
        self._free: LifoQueue[Any] = LifoQueue()
        for _turn in range(count):
            connection = connections.create_connection(DEFAULT_DB_ALIAS)
            connection.inc_thread_sharing()
            self._free.put(connection)

    def take(self) -> None:
        connections[DEFAULT_DB_ALIAS] = connection = self._free.get()
        connection.close_if_unusable_or_obsolete()

    def give_back(self) -> None:
        connection = connections[DEFAULT_DB_ALIAS]
        del connections[DEFAULT_DB_ALIAS]
        self._free.put(connection)

    @contextmanager
    def set_aside(self) -> Iterator[None]:
        if connections[DEFAULT_DB_ALIAS].in_atomic_block:  # a transaction cannot be lent
            yield
            return
        self.give_back()
        try:
            yield
        finally:
            self.take()


class Body:
    """Received whole and out of turn, once Django asks for it: what it refuses stays unread."""

    def __init__(self, environ: WSGIEnvironment, turns: Turns, files: ExitStack) -> None:
        self._source, self._socket = environ["wsgi.input"], environ["gunicorn.socket"]
        self._length = int(environ.get("CONTENT_LENGTH") or 0)
        self._turns, self._files = turns, files
        self._received: IO[bytes] | None = None

    def read(self, size: int = -1) -> bytes:
        return self._whole().read(size)

    def readline(self, size: int = -1) -> bytes:
        return self._whole().readline(size)

    def _whole(self) -> IO[bytes]:
        # Not a cached_property: in Python 3.11 all of its instances share one lock.
        self._received = self._received or self._receive_out_of_turn()
        return self._received

    def _receive_out_of_turn(self) -> IO[bytes]:
        with self._turns.set_aside():
            file, length = self.receive(self._length)
        if length < self._length:
            self._hang_up()
            raise BadRequest("The body was cut short.")  # Django would let an OSError pass
        return file

    def receive(self, most: int) -> tuple[IO[bytes], int]:
        """Give what has arrived and its length, which is -1 if the line failed or fell silent."""
        file, length = self._files.enter_context(SpooledTemporaryFile(_PIECE)), 0  # noqa: SIM115
        while length < most:
            try:
                piece = self._source.read(min(_PIECE, most - length))
            except (OSError, ParseException):
                return file, -1
            if not piece:
                break
            length += file.write(piece)
        file.seek(0)
        return file, length

    def _hang_up(self) -> None:
        """With no answer, since a caller would take a refusal as final, and not send it again."""
        with suppress(OSError):
            self._socket.shutdown(socket.SHUT_RDWR)


def in_turns(application: WSGIApplication, count: int) -> WSGIApplication:
    turns = Turns(count)

    def serve(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        with ExitStack() as files:
            environ["wsgi.input"] = body = Body(environ, turns, files)
            if "chunked" in environ.get("HTTP_TRANSFER_ENCODING", "").lower():
                # Django reads only a stated length. The guard refuses a body left without one.
                most = settings.DATA_UPLOAD_MAX_MEMORY_SIZE or 0
                file, length = body.receive(most + 1)
                if 0 <= length <= most:
                    environ |= {"wsgi.input": file, "CONTENT_LENGTH": str(length)}
            try:
                turns.take()
                return application(environ, start_response)
            finally:
                turns.give_back()

    return serve
