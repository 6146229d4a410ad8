"""The end of the change log, to which one transaction at a time may add."""

from pydantic import BaseModel

from labsite.audit.models import Change
from labsite.core.writers.turn import take_turn as take_turn


class Head(BaseModel, frozen=True):
    entry: int = 0
    digest: str = ""


def head() -> Head:
    last = Change.objects.order_by("-id").values_list("id", "digest").first()
    return Head(entry=last[0], digest=last[1]) if last else Head()


def append(change: Change) -> None:
    take_turn()
    previous = head()
    change.id = previous.entry + 1
    change.digest = change.digest_after(previous.digest)
    change.save(force_insert=True)
