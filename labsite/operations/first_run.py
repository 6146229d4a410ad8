"""Setting up the laboratory and its first administrator, by a link that works once."""

from django.db import transaction
from django.urls import reverse
from django.utils.crypto import constant_time_compare, salted_hmac
from django.utils.translation import gettext as _

from labsite.accounts.models import Laboratory, User
from labsite.accounts.passwords import set_password
from labsite.accounts.seals import generate_seal
from labsite.audit.services import Values, save_record
from labsite.core.errors import Conflict
from labsite.references.services.catalogue import add_shipped_floors
from labsite.references.services.limit_import import add_shipped_limits
from labsite.references.services.shipped_requirements import add_shipped_requirements


def is_set_up() -> bool:
    return Laboratory.objects.exists()


def _token() -> str:
    return salted_hmac("labsite.first-run", "", algorithm="sha256").hexdigest()[:32]


def first_run_path() -> str:
    return reverse("first-run", args=[_token()])


def opens_first_run(token: str) -> bool:
    return constant_time_compare(token, _token()) and not is_set_up()


@transaction.atomic
def set_up(laboratory: Values, administrator: Values, password: str) -> User:
    if is_set_up():
        raise Conflict(_("The laboratory has already been set up."))
    save_record(None, Laboratory(), laboratory)
    user = User(is_administrator=True)
    user.set_unusable_password()
    save_record(None, user, administrator)
    set_password(user, password)
    generate_seal()
    add_shipped_limits()
    add_shipped_requirements()
    add_shipped_floors()
    return user
