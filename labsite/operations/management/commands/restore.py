import shutil
import sys
from argparse import ArgumentParser
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import Any

from labsite.accounts.series import all_series
from labsite.core.database import long_statements
from labsite.operations.backup.restoring import restore
from labsite.operations.management.base import LabsiteCommand
from protocols.services.numbering import numbered_in


class Command(LabsiteCommand):
    help = "Read a backup into an empty installation, on either database."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help="or - for standard input")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        with NamedTemporaryFile(prefix="standard-input-") as copy, long_statements():
            if str(file) == "-":
                shutil.copyfileobj(sys.stdin.buffer, copy)  # a ZIP archive is read from its end
                copy.flush()
                file = Path(copy.name)
            made_at = restore(file).made_at
        self.stdout.write(
            f"Restored to {made_at:%Y-%m-%d %H:%M} UTC. Next: labsite check_integrity"
        )
        for last in filter(None, (numbered_in(each).last() for each in all_series())):
            within = f"of the series “{last.series}” " if last.series else ""
            self.stdout.write(
                f"The last number {within}in it is {last.number}. If later ones were given out, "
                "set “Continue from number” under Laboratory."
            )
