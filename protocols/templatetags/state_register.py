from typing import Any

from django import template

from protocols.models import Protocol
from protocols.state_register import filings

register = template.Library()

_MOST_SHOWN = 5


@register.inclusion_tag("state_register/to_do.html", takes_context=True)
def register_to_do(context: Any) -> dict[str, Any]:
    laboratory = context["laboratory"]()
    owed = filings.still_to_send(filings.reportable(context["user"], laboratory), laboratory)
    return {"duties": filings.duties(owed[:_MOST_SHOWN], laboratory), "count": owed.count()}


@register.inclusion_tag("state_register/card.html", takes_context=True)
def register_card(context: Any, protocol: Protocol) -> dict[str, Any]:
    duty = filings.duty_of(context["user"], protocol, context["laboratory"]())
    return {"protocol": protocol, "duty": duty}
