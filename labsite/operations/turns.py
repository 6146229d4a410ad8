"""Lets a few requests work at a time, while any number wait for their callers.

Gunicorn gives a request one thread from its first byte to its last. Threads are cheap, so there
are many. Memory and database connections are not, so a thread needs a turn to run Django.
"""

import socket
from collections.abc import Iterable
from contextlib import ExitStack, suppress
from tempfile import SpooledTemporaryFile
from typing import IO
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from django.conf import settings
from django.core.exceptions import BadRequest
from gunicorn.http.errors import ParseException

from labsite.core.request_slots import Slots, slot_set_aside

_PIECE = 256 * 1024


class Body:
    """Received whole and out of turn, once Django asks for it: what it refuses stays unread."""

    def __init__(self, environ: WSGIEnvironment, files: ExitStack) -> None:
        self._source, self._socket = environ["wsgi.input"], environ["gunicorn.socket"]
        self._length = int(environ.get("CONTENT_LENGTH") or 0)
        self._files = files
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
        with slot_set_aside():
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
    slots = Slots(count)

    def serve(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        with ExitStack() as files:
            environ["wsgi.input"] = body = Body(environ, files)
            if "chunked" in environ.get("HTTP_TRANSFER_ENCODING", "").lower():
                # Django reads only a stated length. The guard refuses a body left without one.
                most = settings.DATA_UPLOAD_MAX_MEMORY_SIZE or 0
                file, length = body.receive(most + 1)
                if 0 <= length <= most:
                    environ |= {"wsgi.input": file, "CONTENT_LENGTH": str(length)}
            with slots.slot():
                return application(environ, start_response)

    return serve
