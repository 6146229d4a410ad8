from typing import Any

from django import template

from labsite.operations.disk_warnings import disk_warnings

register = template.Library()


@register.inclusion_tag("disk_warnings.html")
def warn_of_disk_space() -> dict[str, Any]:
    return {"warnings": disk_warnings()}
