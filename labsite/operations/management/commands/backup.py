from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from labsite.operations.backup.making import back_up
from labsite.operations.management.base import LabsiteCommand


class Command(LabsiteCommand):
    help = "Write the database, the files and the keys into one archive. The site may be in use."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        for name in back_up(file):
            self.stderr.write(f"Warning: {name} is missing from the data folder.")
        self.stdout.write(f"Wrote {file}. It holds the laboratory's keys: keep it safe.")
