"""What the two backends share."""

import re
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from functools import partial
from typing import Any
from weakref import WeakSet

from django.db import OperationalError
from django.db.backends.base.base import BaseDatabaseWrapper

from labsite.core.errors import Busy
from labsite.core.writers.patience import seconds_to_wait

_WRITE = re.compile(r'\s*(?:INSERT(?: OR \w+)? INTO|UPDATE|DELETE FROM) "?(\w+)')
# All that Django keeps about one link to the database, outside a transaction.
_OF_THE_LINK = (
    "connection",
    "autocommit",
    "close_at",
    "errors_occurred",
    "health_check_done",
    "health_check_enabled",
)


def table_written_by(sql: object) -> str | None:
    found = _WRITE.match(sql) if isinstance(sql, str) else None
    return found[1] if found else None


class Connection(BaseDatabaseWrapper):
    """A connection whose transactions wait in line before they begin."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        # A server puts its own here, to limit how many of its requests write at a time.
        self.admission: Callable[[float], AbstractContextManager] = lambda _seconds: nullcontext()
        self._listeners: list[Callable[[str], None]] = []
        self.times_closed = 0  # a link that was traded for another does not count
        self._places = ExitStack()
        self._cursors: WeakSet[Any] = WeakSet()
        self.execute_wrappers.append(self._execute)

    def take_writers_lock(self) -> None:
        """Hold the lock until the transaction ends."""
        raise NotImplementedError

    def is_lock_timeout(self, error: BaseException | None) -> bool:
        """Say whether the driver's error means that a wait for a lock has run out."""
        raise NotImplementedError

    def start_writing(self, start: Callable[[], Any], deadline: float, places: ExitStack) -> Any:
        """Call `start` in this writer's turn. It holds `places` until it has finished."""
        raise NotImplementedError

    def in_turn(self, start: Callable[[], Any], places: ExitStack) -> Any:
        seconds = seconds_to_wait()
        deadline = time.monotonic() + seconds
        places.enter_context(self.admission(seconds))
        return self.start_writing(start, deadline, places)

    def set_autocommit(self, autocommit: bool, *args: Any, **kwargs: Any) -> None:
        """Begin or end the outermost `atomic`, for which Django calls this."""
        switch = partial(super().set_autocommit, autocommit, *args, **kwargs)
        self._places.close()  # first, since `switch` runs what waits for the commit
        if autocommit:
            switch()
            return
        with ExitStack() as places:
            self.in_turn(switch, places)
            self._places = places.pop_all()

    def close(self) -> None:
        self.times_closed += 1
        try:
            super().close()
        finally:
            self._places.close()

    def _execute(self, execute: Callable[..., Any], sql: Any, *arguments: Any) -> Any:
        table = table_written_by(sql)
        statement = partial(self._telling_timeouts, execute, sql, *arguments)
        if table is None:
            return statement()
        result = self.write(statement)
        for tell in self._listeners:
            tell(table)
        return result

    @contextmanager
    def telling(self, listener: Callable[[str], None]) -> Iterator[None]:
        """Tell the listener the table of each statement that has written."""
        self._listeners.append(listener)
        try:
            yield
        finally:
            self._listeners.remove(listener)

    def write(self, statement: Callable[[], Any]) -> Any:
        """Run a statement that changes rows."""
        return statement()

    def _telling_timeouts(self, execute: Callable[..., Any], *arguments: Any) -> Any:
        try:
            return execute(*arguments)
        except OperationalError as error:
            if self.is_lock_timeout(error.__cause__):
                raise Busy("Another writer still holds the lock.") from error.__cause__
            raise

    def _prepare_cursor(self, cursor: Any) -> Any:
        prepared = super()._prepare_cursor(cursor)  # type: ignore[misc]
        self._cursors.add(prepared)
        return prepared

    @property
    def can_lend_its_link(self) -> bool:
        return not self.in_atomic_block and not self._cursors

    def trade_links(self, other: "Connection") -> None:
        """Exchange links to the database, while whoever holds either object keeps it."""
        for name in _OF_THE_LINK:
            vars(self)[name], vars(other)[name] = vars(other)[name], vars(self)[name]
