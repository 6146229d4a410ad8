from argparse import ArgumentParser
from typing import Any

from labsite.accounts.tokens import create_token
from labsite.operations.management.base import LabsiteCommand, active_user
from labsite.operations.upgrading.readiness import refuse_unless_ready


class Command(LabsiteCommand):
    help = "Print a new API token for a user."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("username")
        parser.add_argument("--name", default="", help="what the token is for")
        parser.add_argument("--demo", action="store_true", help="use the demo's data folder")

    def handle(self, *args: Any, username: str, name: str, **options: Any) -> None:
        refuse_unless_ready()
        self.stdout.write(create_token(active_user(username), name))
