from typing import Any

from django.core.management import BaseCommand, CommandError, call_command
from django.db import Error as DatabaseError
from django.utils import translation


class LabsiteCommand(BaseCommand):
    """Speaks English, and reports a database that is out of reach without a traceback."""

    requires_system_checks: Any = []

    def execute(self, *args: Any, **options: Any) -> Any:
        try:
            with translation.override("en"):
                return super().execute(*args, **options)
        except DatabaseError as error:
            raise CommandError(f"The database cannot be used: {error}".strip()) from None

    def migrate(self) -> None:
        call_command("migrate", verbosity=0, interactive=False)
