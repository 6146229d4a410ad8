from django import template

from protocols.listing.register import AnyProtocol
from protocols.models import ExternalProtocol

register = template.Library()


@register.filter
def is_made_elsewhere(protocol: AnyProtocol) -> bool:
    return isinstance(protocol, ExternalProtocol)
