"""Setting the papers' form codes."""

from django.db import transaction

from labsite.accounts.models import User
from labsite.accounts.roles import require_role
from labsite.audit.chain import take_turn
from labsite.audit.services import Values, lock, write
from labsite.paperwork.models import PaperCodes
from protocols.own_forms.services import ASSIGNERS


@transaction.atomic
def save_codes(
    actor: User, codes: PaperCodes, values: Values, version: int | None = None
) -> PaperCodes:
    require_role(actor, ASSIGNERS)
    take_turn()  # a colleague may have stored the first codes since `codes` was read
    codes = lock(PaperCodes.current(), version)
    codes.version = codes.version or 1
    return write(actor, codes, values)
