"""A user's mistake is Django's ValidationError. This is the one kind that needs telling apart."""

from django.core.exceptions import ValidationError


class Conflict(ValidationError):
    """The record is no longer in the state that the user saw."""
