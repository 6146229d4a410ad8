"""Links by which a client gets a protocol with no account."""

import secrets
from datetime import datetime, timedelta
from typing import NamedTuple

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import transaction
from django.http import HttpRequest
from django.urls import reverse
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from labsite.accounts.mail import post_to
from labsite.accounts.models import Laboratory, User
from labsite.accounts.rates import LINK_LETTERS, TOO_OFTEN
from labsite.accounts.roles import STAFF, require_role
from labsite.accounts.tokens import digest_of
from labsite.audit.services import lock, write
from labsite.core.addresses import public_url
from labsite.core.errors import Conflict
from labsite.core.formats import day
from protocols.models import Link, Protocol

LIFETIME = timedelta(days=30)


class NewLink(NamedTuple):
    """The address cannot be had again."""

    url: str
    expires_at: datetime
    pk: int


@transaction.atomic
def make_link(
    actor: User, protocol: Protocol, request: HttpRequest | None = None, mailed_to: str = ""
) -> NewLink:
    require_role(actor, STAFF)
    if not protocol.has_pdf:
        raise Conflict(_("A link can be made once the protocol is issued."))
    secret = secrets.token_urlsafe(24)
    values = {"digest": digest_of(secret), "expires_at": timezone.now() + LIFETIME}
    link = write(actor, lock(Link()), {**values, "protocol": protocol, "mailed_to": mailed_to})
    return NewLink(public_url(reverse("link", args=[secret]), request), link.expires_at, link.pk)


@transaction.atomic
def mail_link(actor: User, protocol: Protocol, request: HttpRequest | None = None) -> NewLink:
    """To the address that the client's record has now."""
    if not settings.EMAIL_URL:
        raise ValidationError(_("Mail is not set up here. Copy a link and send it yourself."))
    if not (address := protocol.client.email):
        raise ValidationError(_("Enter the client's e-mail address first."))
    if not LINK_LETTERS.admits(actor.pk):
        raise ValidationError(TOO_OFTEN)
    link = make_link(actor, protocol, request, address)
    last_day = timezone.localdate(link.expires_at, Laboratory.objects.get().zone)
    with translation.override(protocol.language):
        paragraphs = [
            "\n".join([protocol.address, *protocol.part_titles]),
            _("Download the protocol here; no account is needed:") + f"\n{link.url}",
            _("The link works until %(date)s. Anyone who has it can open the protocol.")
            % {"date": day(last_day)},
        ]
        post_to(f"link-{link.pk}", [address], str(protocol), paragraphs)
    return link


@transaction.atomic
def end_links(actor: User, protocol: Protocol) -> None:
    require_role(actor, STAFF)
    for link in links_to(lock(protocol)):
        write(actor, lock(link), {"ended": True})


def links_to(protocol: Protocol) -> list[Link]:
    """Those that work, including the ones made for the protocols that it replaces."""
    ids, older = [protocol.pk], protocol
    while older.supersedes and older.supersedes.client_id == protocol.client_id:
        older = older.supersedes
        ids.append(older.pk)
    return list(Link.objects.working().filter(protocol__in=ids))


def link_with(secret: str) -> Link | None:
    return Link.objects.working().filter(digest=digest_of(secret)).first()
