"""The laboratory's details, its clients and its users."""

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from labsite.accounts.models import Client, Laboratory, User
from labsite.accounts.roles import ADMINISTRATORS, EMPLOYEES, require_role
from labsite.audit.services import Values, lock, save_record, write


def save_laboratory(
    actor: User, laboratory: Laboratory, values: Values, version: int | None = None
) -> Laboratory:
    require_role(actor, ADMINISTRATORS)
    return save_record(actor, laboratory, values, version)


def save_client(actor: User, client: Client, values: Values, version: int | None = None) -> Client:
    require_role(actor, EMPLOYEES)
    return save_record(actor, client, values, version)


@transaction.atomic
def save_user(actor: User, user: User, values: Values, version: int | None = None) -> User:
    """A new user has no password until they follow their link."""
    require_role(actor, ADMINISTRATORS)
    lock(Laboratory.objects.get())  # two administrators cannot each remove the other
    if user.pk is None:
        user.set_unusable_password()
    user = write(actor, lock(user, version), values)
    if not User.objects.filter(is_administrator=True, archived=False).exists():
        raise ValidationError(_("The laboratory needs at least one administrator."))
    return user
