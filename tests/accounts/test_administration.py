import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from labsite.accounts.models import User
from labsite.accounts.services import save_user
from labsite.audit.services import changes_of


@pytest.mark.parametrize(
    "change", [{"archived": True}, {"is_administrator": False, "is_engineer": True}]
)
def test_the_last_administrator_stays(lab, change):
    with pytest.raises(ValidationError, match="at least one administrator"):
        save_user(lab.admin, lab.admin, {"post": "Инженер", **change})
    assert User.objects.filter(is_administrator=True, archived=False).count() == 1


def test_a_user_is_an_employee_or_a_clients_but_not_both_or_neither(lab):
    for values in ({}, {"is_administrator": True, "client": lab.client}):
        with pytest.raises(ValidationError, match="either roles"):
            lab.create_user("someone", **values)


def test_a_manager_cannot_hand_out_roles(lab):
    with pytest.raises(PermissionDenied):
        save_user(lab.manager, lab.engineer, {"is_manager": True})


def test_allowing_self_approval_is_logged(lab):
    change = changes_of(lab.configure(self_approval=True)).first()
    assert (change.actor, change.values) == (lab.admin, {"self_approval": [False, True]})
