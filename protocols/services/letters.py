"""Tells those concerned of a protocol's new status, in the protocol's language."""

from django.utils import translation
from django.utils.translation import gettext as _

from labsite.accounts.mail import post
from labsite.accounts.models import User
from labsite.core.addresses import public_url
from protocols.models import Protocol, Status


def announce(protocol: Protocol) -> None:
    with translation.override(protocol.language):
        subject, reason = _news(protocol)
        about = "\n".join([f"{protocol.client_name}. {protocol.address}", *protocol.part_titles])
        paragraphs = [about, reason, public_url(protocol.get_absolute_url())]
        post(f"protocol-{protocol.pk}-{protocol.status}", _readers(protocol), subject, paragraphs)


def _readers(protocol: Protocol) -> list[User]:
    if protocol.status == Status.SUBMITTED:
        return list(User.objects.filter(is_manager=True).exclude(pk=protocol.submitted_by_id))
    return [protocol.submitted_by, *(protocol.client.users.all() if protocol.has_pdf else ())]


def _news(protocol: Protocol) -> tuple[str, str]:
    numbers = {
        "number": protocol.number,
        "new": protocol.superseded_by and protocol.superseded_by.number,
    }
    subject, reason = {
        Status.SUBMITTED: (_("A protocol awaits your approval"), ""),
        Status.RETURNED: (_("A protocol was returned for correction"), protocol.return_reason),
        Status.ISSUED: (_("Protocol № %(number)s is issued"), ""),
        Status.SUPERSEDED: (
            _("Protocol № %(number)s is replaced by № %(new)s"),
            protocol.amend_reason,
        ),
        Status.WITHDRAWN: (_("Protocol № %(number)s is withdrawn"), protocol.withdraw_reason),
    }[Status(protocol.status)]
    return subject % numbers, reason
