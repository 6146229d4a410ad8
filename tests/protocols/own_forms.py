"""A laboratory's own forms, for tests."""

from labsite.references.services.confirmation import confirm
from protocols.models import ProtocolForm
from protocols.own_forms.services import save_form
from protocols.own_forms.shipped import STARTING_POINTS


def items_of(start="annex-a", without="", **changes):
    """A shipped form's items. Each keyword is a kind, with the settings that it gets."""
    items = STARTING_POINTS[start].values()["items"]
    kept = [each for each in items if each["kind"] not in without.split()]
    return [each | changes.get(each["kind"], {}) for each in kept]


def create_form(lab, start="annex-a", confirmed=True, default=False, **values):
    values = {"name": "Форма", **STARTING_POINTS[start].values(), **values}
    form = save_form(lab.admin, ProtocolForm(), values)
    if confirmed:
        form = confirm(lab.manager, form)
    return save_form(lab.admin, form, {"is_default": True}) if default else form
