"""Letters to users. They are stored with the event that they tell of, and sent by a worker."""

import logging
from collections.abc import Iterable
from datetime import timedelta

from django.conf import settings
from django.core.mail import send_mail
from django.db.models import F
from django.utils import timezone

from labsite.accounts.models import Laboratory, Letter, User
from labsite.celery import app
from labsite.core.isolation import isolated
from labsite.core.jobs import Queue, pause_after

logger = logging.getLogger(__name__)

_LEASE = timedelta(minutes=2)
_MOST_ATTEMPTS = 150  # about a day


def post(occasion: str, users: Iterable[User], subject: str, paragraphs: Iterable[str]) -> None:
    addresses = (user.email for user in users if user.email and user.is_active)
    post_to(occasion, addresses, subject, paragraphs)


def post_to(
    occasion: str, addresses: Iterable[str], subject: str, paragraphs: Iterable[str]
) -> None:
    """Store letters for the worker to send. Nobody is written to twice on one occasion."""
    if not settings.EMAIL_URL:
        return
    text = {
        "subject": isolated(" ".join(subject.split())),
        "body": isolated("\n\n".join([*filter(None, paragraphs), Laboratory.objects.get().name])),
    }
    for address in sorted(set(addresses)):
        letter, is_new = Letter.objects.get_or_create(
            occasion=occasion, address=address, defaults=text
        )
        if is_new:
            outbox.request(letter.pk)


@app.task
def send_letter(letter_id: int) -> None:
    row, now = Letter.objects.filter(pk=letter_id), timezone.now()
    if not row.filter(due_at__lte=now).update(due_at=now + _LEASE, attempts=F("attempts") + 1):
        return
    letter = row.get()
    try:
        send_mail(letter.subject, letter.body, None, [letter.address])
    except (OSError, ValueError) as error:
        logger.warning("Letter %s could not be sent: %s", letter_id, error)
        again = now + pause_after(letter.attempts) if letter.attempts < _MOST_ATTEMPTS else None
        row.update(due_at=again, error=f"{type(error).__name__}: {error}")
    else:
        row.update(due_at=None, error="", sent_at=timezone.now())
    row.filter(due_at=None).update(body="")  # it may hold a link's secret


def _due_ids() -> list[int]:
    due = Letter.objects.filter(sent_at=None, due_at__lte=timezone.now())
    return list(due.order_by("id").values_list("pk", flat=True))


outbox = Queue(send_letter, _due_ids)
