"""A made-up laboratory to try the product on. Its people, clients and readings do not exist."""

import importlib
import pkgutil
import secrets
from pathlib import Path

from django.conf import settings
from django.core.management import CommandError
from django.db import transaction

from labsite.accounts.models import Laboratory
from labsite.data_folder import stored_secret
from labsite.operations.demo import jobs
from labsite.operations.demo.laboratory import USERS, DemoLaboratory
from protocols.models import Protocol, Status
from protocols.services import issuing


def _password_file() -> Path:
    return Path(settings.DATA_DIR) / "demo-password"


def load_demo(password: str | None = None) -> None:
    """Load the demo. A random password is kept in the data folder, for each start to print."""
    _password_file().unlink(missing_ok=True)
    password = password or stored_secret(_password_file(), lambda: secrets.token_hex(6))
    with transaction.atomic():
        laboratory = DemoLaboratory(password)
        for job in pkgutil.iter_modules(jobs.__path__):
            importlib.import_module(f"{jobs.__name__}.{job.name}").load(laboratory)
    render_demo()


def is_half_loaded() -> bool:
    """Say whether the demo was cut short between storing its records and rendering its PDFs."""
    is_demo = Laboratory.objects.filter(is_demo=True).exists()
    return is_demo and Protocol.objects.filter(status=Status.APPROVED).exists()


def render_demo() -> None:
    issuing.release_leases()  # of a run that was cut short
    for protocol in issuing.due_protocols().only("pk"):
        issuing.issue(protocol.pk)
    failed = Protocol.objects.filter(status=Status.APPROVED).exclude(render_error="").first()
    if failed:
        raise CommandError(f"The demo's PDFs could not be rendered: {failed.render_error}")


def sign_in_hint() -> str:
    users = f"Demo users: {', '.join(USERS)}"
    file = _password_file()
    return f"{users}\nPassword: {file.read_text()}" if file.exists() else users
