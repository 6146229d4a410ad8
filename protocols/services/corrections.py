"""An issued protocol is never changed. It is replaced by a new one, or withdrawn."""

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from labsite.accounts.models import User
from labsite.accounts.roles import MANAGERS, STAFF, require_role
from labsite.audit.services import lock, write
from labsite.core.errors import Conflict
from labsite.measurements.evaluation import evaluate
from labsite.measurements.services.catalogue import retire_measured_entry
from protocols.models import Protocol, Status
from protocols.services.letters import announce


def _stated(reason: str) -> str:
    if not reason.strip():
        raise ValidationError({"reason": _("Give the reason.")})
    return reason.strip()


@transaction.atomic
def amend(actor: User, protocol: Protocol, reason: str) -> Protocol:
    """Unlock its measurement. It stands until the protocol that replaces it is issued."""
    require_role(actor, STAFF)
    protocol = lock(protocol)
    if not protocol.can_be_amended:
        raise Conflict(_("This protocol is not issued, or is already amended."))
    write(actor, lock(protocol.measurement), {"locked": False})
    return write(actor, protocol, {"amended_by": actor, "amend_reason": _stated(reason)})


@transaction.atomic
def cancel_amendment(actor: User, protocol: Protocol) -> Protocol:
    require_role(actor, STAFF)
    protocol = lock(protocol)
    measurement = lock(protocol.measurement)
    if not protocol.is_being_amended or measurement.locked:
        raise Conflict(_("There is no amendment in draft to cancel."))
    result = evaluate(measurement).result
    if result is None or result != type(result).model_validate(protocol.facts.result):
        raise ValidationError(_("The results have changed since. Put the readings back first."))
    write(actor, measurement, {"locked": True, "archived": False})
    return write(actor, protocol, {"amended_by": None, "amend_reason": ""})


@transaction.atomic
def withdraw(actor: User, protocol: Protocol, reason: str) -> Protocol:
    require_role(actor, MANAGERS)
    protocol = lock(protocol)
    if protocol.status != Status.ISSUED:
        raise Conflict(_("Only a protocol that is in force can be withdrawn."))
    when_and_why = {"withdrawn_at": timezone.now(), "withdraw_reason": _stated(reason)}
    write(actor, protocol, {"status": Status.WITHDRAWN, "withdrawn_by": actor, **when_and_why})
    retire_measured_entry(protocol.number)
    announce(protocol)
    return protocol


def supersede(old: Protocol, new: Protocol) -> None:
    """As the new one is issued. One that was withdrawn first stays withdrawn."""
    old = lock(old)
    was_in_force = old.status == Status.ISSUED
    write(
        None, old, {"replaced_by": new, "status": Status.SUPERSEDED if was_in_force else old.status}
    )
    if was_in_force:
        retire_measured_entry(old.number)
        announce(old)
