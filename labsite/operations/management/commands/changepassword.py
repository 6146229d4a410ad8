import getpass
from argparse import ArgumentParser
from typing import Any

from django.core.management import CommandError

from labsite.accounts.passwords import set_password
from labsite.operations.management.base import LabsiteCommand, active_user
from labsite.operations.upgrading.readiness import refuse_unless_ready


class Command(LabsiteCommand):
    """Replaces Django's own, which would leave tokens and a lock-out in force, and log nothing."""

    help = "Set a user's password. Their sessions and API tokens end."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("username", nargs="?", help="by default, your name on this system")
        parser.add_argument("--database", choices=["default"], help="there is only one")

    def handle(self, *args: Any, username: str | None, **options: Any) -> None:
        refuse_unless_ready()
        user = active_user(username or getpass.getuser())
        password = getpass.getpass("Password: ")
        if password != getpass.getpass("Password (again): "):
            raise CommandError("The two passwords differ. Nothing was changed.")
        set_password(user, password, by_the_user=False)
        self.stdout.write(f"The password of {user.username} is set, and their tokens are revoked.")
