"""Logs what a data migration writes. Released migrations call this, so its behaviour must stay."""

from typing import Any

from django.utils import timezone

from labsite.audit.models import Change
from labsite.audit.values import is_blank


class MigrationLog:
    def __init__(self, apps: Any) -> None:
        self.entries = apps.get_model("audit", "Change")
        last = self.entries.objects.order_by("-id").values_list("id", "digest").first()
        self.last_id: int = last[0] if last else 0
        self.last_digest: str = last[1] if last else ""

    def add(self, action: str, record: Any, owner: Any, values: dict[str, Any]) -> None:
        """`values` are the new ones, as the log keeps them, of fields that were empty."""
        self.last_id += 1
        fields = {
            "id": self.last_id,
            "at": timezone.now(),
            "action": action,
            "record_type": record._meta.label_lower,
            "record_id": record.pk,
            "record_version": record.version,
            "owner_type": owner._meta.label_lower,
            "owner_id": owner.pk,
            "values": {name: [None, new] for name, new in values.items() if not is_blank(new)},
            "files": {},
        }
        self.last_digest = Change(**fields).digest_after(self.last_digest)
        self.entries.objects.create(**fields, digest=self.last_digest)
