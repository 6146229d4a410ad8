from argparse import ArgumentParser
from typing import Any

from django.core.management import CommandError

from labsite.operations.backup.unfinished import refuse_during_a_restore
from labsite.operations.demo import is_half_loaded, load_demo, render_demo, sign_in_hint
from labsite.operations.first_run import is_set_up
from labsite.operations.management.base import LabsiteCommand
from protocols.pdf.prerequisites import check_prerequisites


class Command(LabsiteCommand):
    help = "Load a made-up laboratory into an empty database."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--password", help="for every demo user; by default a random one")

    def handle(self, *args: Any, password: str | None, **options: Any) -> None:
        check_prerequisites()
        refuse_during_a_restore()
        self.migrate()
        if is_half_loaded():
            self.stdout.write("The demo is loaded, and keeps its password. Rendering its PDFs…")
            render_demo()
        elif is_set_up():
            raise CommandError("The database already holds a laboratory; nothing was changed.")
        else:
            load_demo(password)
        self.stdout.write(sign_in_hint())
