"""Background work. A row is the job, so a message is only a shortcut and may be lost."""

import logging
import threading
import time
from collections.abc import Callable
from datetime import timedelta
from typing import Any, ClassVar

from django.conf import settings
from django.db import close_old_connections, transaction
from kombu.exceptions import OperationalError

from labsite.celery import app

logger = logging.getLogger(__name__)

_LONGEST_PAUSE = timedelta(minutes=10)


def pause_after(attempts: int) -> timedelta:
    """Give the time to wait before retrying a job that has failed so many times."""
    first = timedelta(seconds=settings.RETRY_SECONDS)
    return min(first * 2 ** min(attempts - 1, 10), _LONGEST_PAUSE)


def repeat_in_thread(
    name: str, work: Callable[[], object], seconds: float, wake: threading.Event | None = None
) -> None:
    wake = wake or threading.Event()

    def forever() -> None:
        while True:
            wake.clear()
            try:
                work()
            except Exception:  # such as a database that is restarting; the rows will still be there
                logger.exception("The embedded worker could not look for work")
            close_old_connections()
            wake.wait(seconds)

    threading.Thread(target=forever, name=name, daemon=True).start()


class Queue:
    """One kind of job. Without Redis, a thread of the web server runs the same task."""

    EMBEDDED_SWEEP_SECONDS: ClassVar[float] = 2
    _leave_redis_until: ClassVar[float] = 0  # or a request with twenty jobs waits twenty times

    def __init__(self, task: Any, due_ids: Callable[[], list[int]]) -> None:
        self.task, self.due_ids = task, due_ids
        self._work_waiting = threading.Event()

    def request(self, row_id: int) -> None:
        transaction.on_commit(lambda: self._send(row_id))

    def _send(self, row_id: int) -> None:
        if not settings.REDIS_URL:
            self._work_waiting.set()
            return
        if time.monotonic() < Queue._leave_redis_until:
            return
        try:
            # One try only: someone is waiting for the page.
            with app.connection_for_write(transport_options={"max_retries": 0}) as broker:
                self.task.apply_async((row_id,), producer=broker.Producer(), retry=False)
        except OperationalError as error:
            Queue._leave_redis_until = time.monotonic() + settings.SWEEP_SECONDS
            logger.warning("Redis is out of reach, so the job waits for the sweep: %s", error)

    def sweep(self) -> None:
        for row_id in self.due_ids():
            self.task.apply_async((row_id,), expires=10 * settings.SWEEP_SECONDS)

    def run_all_due(self) -> None:
        for row_id in self.due_ids():
            self.task(row_id)

    def start_embedded_worker(self) -> None:
        repeat_in_thread(
            self.task.name, self.run_all_due, self.EMBEDDED_SWEEP_SECONDS, self._work_waiting
        )
