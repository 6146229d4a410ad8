from typing import Any

from django import template
from django.utils import timezone

from labsite.operations.backup.record import OVERDUE_AFTER, last_good_backup

register = template.Library()


@register.inclusion_tag("last_backup.html")
def last_backup() -> dict[str, Any]:
    made_at = last_good_backup()
    is_due = made_at is None or timezone.now() - made_at > OVERDUE_AFTER
    return {"made_at": made_at, "is_due": is_due}
