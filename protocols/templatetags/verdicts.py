from typing import Any

from django import template

from protocols.models import Protocol
from protocols.verdicts import verdict_told_to

register = template.Library()


@register.inclusion_tag("protocols/verdict.html", takes_context=True)
def protocol_verdict(context: template.Context, protocol: Protocol) -> dict[str, Any]:
    """Show the verdict if the reader is told it, and say when the client is not."""
    user = context["user"]
    return {"user": user, "protocol": protocol, "verdict": verdict_told_to(user, protocol)}
