"""Limits, requirements and method profiles: any change takes back the manager's confirmation."""

from collections.abc import Sequence
from typing import TypeVar

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from labsite.accounts.models import User
from labsite.accounts.roles import MANAGERS, STAFF, require_role
from labsite.audit.services import Values, lock, refuse_move, write
from labsite.audit.values import logged_values
from labsite.core.errors import Conflict
from labsite.measurements.models import Confirmable, Limit, Measurement
from labsite.projects.models import Point, Room

ConfirmableT = TypeVar("ConfirmableT", bound=Confirmable)


@transaction.atomic
def save_reference(
    actor: User, record: ConfirmableT, values: Values, version: int | None = None
) -> ConfirmableT:
    require_role(actor, STAFF)
    refuse_move(record, values, "method")
    record = lock(record, version)
    before = logged_values(record)
    write(actor, record, record.with_defaults(values))
    if isinstance(record, Limit) and any(
        before.get(name) != getattr(record, name) for name in ("setting", "period")
    ):
        _refuse_rivals(record)
    if record.is_confirmed and logged_values(record) | {"archived": before["archived"]} != before:
        write(actor, record, {"confirmed_by": None, "confirmed_at": None})
    return record


def _refuse_rivals(limit: Limit) -> None:
    """Of two limits for one period, only the first would be applied, and nothing would say so."""
    rivals = Limit.objects.filter(setting=limit.setting, period=limit.period).exclude(pk=limit.pk)
    for model in (Room, Point, Measurement):
        holders = model.objects.filter(archived=False, limits=limit)
        if holder := holders.filter(limits__in=rivals).first():
            problem = _("“%(name)s” would have two limits for one period. Make a new limit.")
            raise ValidationError({"period": problem % {"name": holder}})


@transaction.atomic
def confirm(actor: User, record: ConfirmableT, version: int | None = None) -> ConfirmableT:
    """Record a manager's confirmation. `version` ensures it is of the figures that they read."""
    require_role(actor, MANAGERS)
    record = lock(record, version)
    if record.is_confirmed:
        return record
    return write(actor, record, {"confirmed_by": actor, "confirmed_at": timezone.now()})


@transaction.atomic
def confirm_together(actor: User, shown: Sequence[tuple[Confirmable, int]]) -> None:
    """Each with the version that the manager read. If one has changed since, none is confirmed."""
    require_role(actor, MANAGERS)
    current = [(lock(record), version) for record, version in shown]
    waiting = [(record, version) for record, version in current if not record.is_confirmed]
    if changed := [str(record) for record, version in waiting if record.version != version]:
        text = _("Nothing was confirmed. These changed while the page was open: %(names)s.")
        raise Conflict(text % {"names": "; ".join(changed)})
    for record, version in waiting:
        confirm(actor, record, version)
