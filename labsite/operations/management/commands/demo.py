from argparse import ArgumentParser
from typing import Any

from django.core.management import CommandError

from labsite.operations.demo import load_demo, sign_in_hint
from labsite.operations.first_run import is_set_up
from labsite.operations.management.base import LabsiteCommand
from protocols.pdf.prerequisites import check_prerequisites


class Command(LabsiteCommand):
    help = "Load a made-up laboratory into an empty database."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--password", help="for every demo user; by default a random one")

    def handle(self, *args: Any, password: str | None, **options: Any) -> None:
        check_prerequisites()
        self.migrate()
        if is_set_up():
            raise CommandError("The database already holds a laboratory; nothing was changed.")
        load_demo(password)
        self.stdout.write(sign_in_hint())
