"""The Celery task that turns approved protocols into PDFs."""

from labsite.celery import app
from labsite.core.jobs import Queue
from protocols.services import issuing


@app.task
def issue_protocol(protocol_id: int) -> None:
    issuing.issue(protocol_id)


renders = Queue(issue_protocol, lambda: list(issuing.due_protocols().values_list("pk", flat=True)))
