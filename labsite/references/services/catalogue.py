import logging

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from labsite.accounts.models import User
from labsite.accounts.roles import STAFF, require_role
from labsite.audit.services import Values, lock, save_record, write
from labsite.measurements.models import CatalogueEntry

logger = logging.getLogger(__name__)

_TABLE_B2 = "ГОСТ Р ЕН 12354-2, таблица В.2"
_SHIPPED_FLOORS = (  # name, kg/m², Ln in the octaves from 63 Hz
    ("Бетон 100 мм, стяжка 20 мм", 268, [65, 73, 78, 78, 78, 78, 76]),
    ("Бетон 180 мм, стяжка 50 мм", 509, [64, 60, 65, 66, 67, 68, 66]),
    ("Лёгкий бетон 200 мм", 260, [65, 72, 78, 77, 77, 76, 70]),
    ("Лёгкий бетон 300 мм", 390, [64, 68, 70, 70, 70, 70, 64]),
)


@transaction.atomic
def save_entry(
    actor: User, entry: CatalogueEntry, values: Values, version: int | None = None
) -> CatalogueEntry:
    require_role(actor, STAFF)
    entry = lock(entry, version)
    changed = {name for name, value in values.items() if value != getattr(entry, name)}
    if entry.protocol_number and changed - {"name", "mass", "archived"}:
        raise ValidationError(
            _("These figures are a protocol's. Only the name and the mass can change.")
        )
    return write(actor, entry, values)


def add_measured_entry(values: Values, protocol_number: str) -> None:
    """Add a measured result to the catalogue. A refusal there must not hold up the protocol."""
    try:
        save_record(None, CatalogueEntry(protocol_number=protocol_number), values)
    except ValidationError as error:
        logger.warning("Protocol %s adds nothing to the catalogue: %s", protocol_number, error)


def retire_measured_entry(protocol_number: str) -> None:
    for entry in CatalogueEntry.objects.filter(protocol_number=protocol_number):
        save_record(None, entry, {"archived": True})


def add_shipped_floors() -> None:
    for name, mass, levels in _SHIPPED_FLOORS:
        values = {"name": name, "mass": mass, "levels": levels}
        save_record(None, CatalogueEntry(source=_TABLE_B2, first_band="63"), values)
