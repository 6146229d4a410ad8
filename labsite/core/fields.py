from datetime import datetime

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _

from labsite.core.forms import Words


def number_field(label: Words) -> models.FloatField:
    """An optional figure. Its record's `ranges` bound it."""
    return models.FloatField(label, null=True, blank=True)


def validate_moment(value: datetime) -> None:
    if not 2000 <= value.year <= 2100:
        raise ValidationError(_("Check the year."))
