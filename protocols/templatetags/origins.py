from django import template

from protocols.models import AnyProtocol, ExternalProtocol

register = template.Library()


@register.filter
def is_made_elsewhere(protocol: AnyProtocol) -> bool:
    return isinstance(protocol, ExternalProtocol)
