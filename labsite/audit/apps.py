from django.apps import AppConfig
from django.db.models.signals import post_migrate

from labsite.audit.append_only import protect_log


class AuditConfig(AppConfig):
    name = "labsite.audit"

    def ready(self) -> None:
        post_migrate.connect(protect_log, sender=self)
