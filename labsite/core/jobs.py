"""Background work. A row is the job, so a message is only a shortcut and may be lost."""

import logging
import threading
from collections.abc import Callable
from typing import Any, ClassVar

from django.conf import settings
from django.db import close_old_connections, transaction
from kombu.exceptions import OperationalError

from labsite.celery import app

logger = logging.getLogger(__name__)


class Queue:
    """One kind of job. Without Redis, a thread of the web server runs the same task."""

    EMBEDDED_SWEEP_SECONDS: ClassVar[float] = 2

    def __init__(self, task: Any, due_ids: Callable[[], list[int]]) -> None:
        self.task, self.due_ids = task, due_ids
        self._work_waiting = threading.Event()

    def request(self, row_id: int) -> None:
        transaction.on_commit(lambda: self._send(row_id))

    def _send(self, row_id: int) -> None:
        if not settings.REDIS_URL:
            self._work_waiting.set()
            return
        try:
            # One try only: someone is waiting for the page.
            with app.connection_for_write(transport_options={"max_retries": 0}) as broker:
                self.task.apply_async((row_id,), producer=broker.Producer(), retry=False)
        except OperationalError as error:
            logger.warning("Redis is out of reach, so the job waits for the sweep: %s", error)

    def sweep(self) -> None:
        for row_id in self.due_ids():
            self.task.delay(row_id)

    def run_all_due(self) -> None:
        for row_id in self.due_ids():
            self.task(row_id)

    def start_embedded_worker(self) -> None:
        threading.Thread(target=self._work_forever, name=self.task.name, daemon=True).start()

    def _work_forever(self) -> None:
        while True:
            self._work_waiting.clear()
            try:
                self.run_all_due()
            except Exception:  # such as a database that is restarting; the rows will still be there
                logger.exception("The embedded worker could not look for work")
            close_old_connections()
            self._work_waiting.wait(self.EMBEDDED_SWEEP_SECONDS)
