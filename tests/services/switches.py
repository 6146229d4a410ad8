"""Faults inside the drill's processes, each of which is on while a file of its name exists."""

import os
import shutil
import time
from contextlib import contextmanager
from pathlib import Path

from tests.full_disk import no_space

FOLDER = "DRILL_SWITCHES"  # the variable that names the folder of those files
FULL_DISK = "full-disk"


def slow_pdf(protocol_id):
    return f"slow-pdf-{protocol_id}"


@contextmanager
def switched_on(folder, name):
    (switch := Path(folder, name)).touch()
    try:
        yield
    finally:
        switch.unlink()


def install(folder):
    """Call it in a process that has loaded the product."""
    from protocols.services import issuing

    fsync, disk_usage, sealed_pdf = os.fsync, shutil.disk_usage, issuing.sealed_pdf

    def is_on(name):
        return Path(folder, name).exists()

    def failing_fsync(descriptor):  # where a file is already written, and must be removed again
        return no_space() if is_on(FULL_DISK) else fsync(descriptor)

    def shrunk_disk_usage(path):
        return disk_usage(path)._replace(free=0) if is_on(FULL_DISK) else disk_usage(path)

    def slow_sealed_pdf(protocol, seal):
        pdf = sealed_pdf(protocol, seal)
        while is_on(slow_pdf(protocol.pk)):
            time.sleep(0.05)
        return pdf

    os.fsync, shutil.disk_usage = failing_fsync, shrunk_disk_usage
    issuing.sealed_pdf = slow_sealed_pdf
