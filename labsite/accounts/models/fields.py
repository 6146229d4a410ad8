"""The field by which other records name a user."""

from typing import Any

from django.db import models

from labsite.accounts.models.user import User


def person_field(label: Any, *, required: bool = False) -> models.ForeignKey:
    return models.ForeignKey(
        User,
        models.PROTECT,
        verbose_name=label,
        null=not required,
        blank=not required,
        related_name="+",
    )
