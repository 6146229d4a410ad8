from typing import Any

from django import template

from labsite.accounts.models import User
from labsite.instruments.models import Instrument
from protocols.dashboards.instrument_log import LogOfUse

register = template.Library()

_LATEST = 5


@register.inclusion_tag("instruments/latest_uses.html")
def latest_uses(user: User, instrument: Instrument) -> dict[str, Any]:
    log = LogOfUse(user, instrument)
    return {"log": log, "page": log.page(None, _LATEST)}
