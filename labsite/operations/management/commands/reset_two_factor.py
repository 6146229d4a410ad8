from argparse import ArgumentParser
from typing import Any

from labsite.accounts.two_factor import switch_off
from labsite.operations.management.base import LabsiteCommand, active_user
from labsite.operations.upgrading.readiness import refuse_unless_ready


class Command(LabsiteCommand):
    help = "Switch off two-factor sign-in for a user who has lost their phone and their codes."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("username")

    def handle(self, *args: Any, username: str, **options: Any) -> None:
        refuse_unless_ready()
        switch_off(None, active_user(username))
