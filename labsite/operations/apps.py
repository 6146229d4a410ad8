from celery.signals import worker_init
from django.apps import AppConfig

from labsite.operations.upgrading.readiness import stop_worker_during_a_restore


class OperationsConfig(AppConfig):
    name = "labsite.operations"

    def ready(self) -> None:
        worker_init.connect(stop_worker_during_a_restore)
