from argparse import ArgumentParser
from typing import Any

from django.core.management import CommandError

from labsite.accounts.models import User
from labsite.accounts.tokens import create_token
from labsite.operations.management.base import LabsiteCommand


class Command(LabsiteCommand):
    help = "Print a new API token for a user."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("username")
        parser.add_argument("--demo", action="store_true", help="use the demo's data folder")

    def handle(self, *args: Any, username: str, **options: Any) -> None:
        name = User.normalize_username(username)
        user = User.objects.filter(username=name, archived=False).first()
        if user is None:
            raise CommandError(f"username: there is no active user {username!r}")
        self.stdout.write(create_token(user))
