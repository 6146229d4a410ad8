"""The Celery tasks, and the thread that runs the same ones where there is no Redis."""

import logging
import threading

from django.conf import settings
from django.db import close_old_connections, transaction
from kombu.exceptions import OperationalError

from labsite.celery import app
from protocols.services import issuing

logger = logging.getLogger(__name__)

_EMBEDDED_SWEEP_SECONDS = 2
_work_waiting = threading.Event()


@app.task
def issue_protocol(protocol_id: int) -> None:
    issuing.issue(protocol_id)


@app.task
def sweep() -> None:
    for protocol_id in issuing.due_protocols().values_list("pk", flat=True):
        issue_protocol.delay(protocol_id)


def request_render(protocol_id: int) -> None:
    """Only a shortcut: if the message is lost, the sweep finds the row."""
    transaction.on_commit(lambda: _send(protocol_id))


def _send(protocol_id: int) -> None:
    if not settings.REDIS_URL:
        _work_waiting.set()
        return
    try:
        # One try only: a manager is waiting for the page.
        with app.connection_for_write(transport_options={"max_retries": 0}) as broker:
            issue_protocol.apply_async((protocol_id,), producer=broker.Producer(), retry=False)
    except OperationalError as error:
        logger.warning("Redis is out of reach, so the PDF waits for the sweep: %s", error)


def issue_all_due() -> None:
    for protocol_id in list(issuing.due_protocols().values_list("pk", flat=True)):
        issue_protocol(protocol_id)


def start_embedded_worker() -> None:
    threading.Thread(target=_work_forever, name="embedded-worker", daemon=True).start()


def _work_forever() -> None:
    while True:
        _work_waiting.clear()
        try:
            issue_all_due()
        except Exception:  # such as a database that is restarting; the rows will still be there
            logger.exception("The embedded worker could not look for work")
        close_old_connections()
        _work_waiting.wait(_EMBEDDED_SWEEP_SECONDS)
