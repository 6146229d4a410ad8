from collections.abc import Collection
from enum import StrEnum
from typing import Any, Self

from django.core.exceptions import PermissionDenied
from django.db import models


class Role(StrEnum):
    ENGINEER = "engineer"
    MANAGER = "manager"
    ADMINISTRATOR = "administrator"
    CLIENT = "client"


Roles = Collection[Role]

MANAGERS = frozenset({Role.MANAGER})
ADMINISTRATORS = frozenset({Role.ADMINISTRATOR})
STAFF = MANAGERS | {Role.ENGINEER}
EMPLOYEES = STAFF | ADMINISTRATORS
READERS = STAFF | {Role.CLIENT}  # of protocols
EVERY_USER = frozenset(Role)


def has_role(user: Any, roles: Roles) -> bool:
    return bool(user.is_authenticated and user.is_active and not user.roles.isdisjoint(roles))


def require_role(user: Any, roles: Roles) -> None:
    if not has_role(user, roles):
        raise PermissionDenied


class StaffRecords(models.QuerySet):
    """The laboratory's working records, which only engineers and managers see."""

    def visible_to(self, user: Any) -> Self:
        return self if has_role(user, STAFF) else self.none()
