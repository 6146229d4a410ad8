from typing import Any

from django.core.management import CommandError

from labsite.core.addresses import public_url
from labsite.core.formats import printable
from labsite.operations.first_run import is_set_up
from labsite.operations.management.base import LabsiteCommand
from protocols.checking.figures import this_release
from protocols.services import rechecking


class Command(LabsiteCommand):
    help = "List the valid protocols that this release would calculate differently, or stop."

    def handle(self, *args: Any, **options: Any) -> None:
        self.migrate()
        if not is_set_up():
            raise CommandError("The database holds no laboratory.")
        rechecking.recheck_all()
        total, found = rechecking.valid().count(), rechecking.affected().count()
        for protocol in rechecking.affected().order_by("id").iterator(50):
            comparison = rechecking.recheck(protocol)
            issued = f"{protocol.issue_date}, release {protocol.facts.software_version}"
            step = "Being amended" if protocol.is_being_amended else "Amend or withdraw it"
            self.stdout.write(printable(f"{protocol} ({issued}): {protocol.client_name}"))
            for line in (*comparison.lines(), f"{step}: {public_url(protocol.get_absolute_url())}"):
                self.stdout.write(f"  {printable(line)}")
        summary = f"Valid protocols rechecked by release {this_release()}: {total}."
        if found:
            raise CommandError(f"{summary} It would change or stop: {found}.")
        self.stdout.write(f"{summary} All of them stand.")
