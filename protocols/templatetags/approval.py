"""What stands between a waiting protocol and its approval, beside its own facts."""

from django import template

from protocols.models import Protocol
from protocols.services.numbering import NextNumber

register = template.Library()


@register.filter
def obstacle_to_numbering(protocol: Protocol) -> str:
    return NextNumber.of(protocol).obstacle()
