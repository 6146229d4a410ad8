from django.apps import AppConfig
from django.db import connection

from labsite.core.database import bound_every_wait


class CoreConfig(AppConfig):
    name = "labsite.core"

    def ready(self) -> None:
        if connection.vendor == "postgresql":
            bound_every_wait()
