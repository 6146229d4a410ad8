"""Sets values on a record in memory and validates it, whether one is written or many."""

from collections.abc import Mapping
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import ForeignKey

from labsite.audit.models import Record
from labsite.core.ranges import refusal_of


def apply(record: Record, values: Mapping[str, Any]) -> dict[str, Any]:
    """Set and validate `values`. Return those of many-to-many fields, which only a row can hold."""
    already_implausible = {} if record.pk is None else _implausible(record)
    many_to_many = {field.name for field in record._meta.many_to_many}
    for name in values.keys() - many_to_many:
        setattr(record, name, values[name])
    _validate(record, already_implausible)
    return {name: values[name] for name in values.keys() & many_to_many}


def word_broken_constraint(record: Record) -> None:
    """Raise, in the user's words, what the database has just refused about this record."""
    record.validate_unique()
    record.validate_constraints()


def _implausible(record: Record) -> dict[str, str]:
    """Word the refusal of each figure and date that is out of range. Each quotes its value."""
    figures = {name: refusal_of(error) for name, error in record.implausible_figures().items()}
    return figures | record.implausible_dates()


def _validate(record: Record, already_implausible: Mapping[str, str]) -> None:
    """A value that an earlier release took may stay, or its record could not even be archived."""
    problems = {
        name: [refusal]
        for name, refusal in _implausible(record).items()
        if refusal != already_implausible.get(name)
    }
    unchecked = ["search_text", *_held_relations(record), *frozen_fields_of(record)]
    try:
        record.full_clean(exclude=unchecked, validate_constraints=False)
    except ValidationError as error:
        problems = error.message_dict | problems
    if problems:
        raise ValidationError(problems)


def _held_relations(record: Record) -> list[str]:
    """A related record that is in hand need not be looked up, since none is ever deleted."""
    relations = (field for field in record._meta.fields if isinstance(field, ForeignKey))
    return [each.name for each in relations if each.get_cached_value(record, None)]


def frozen_fields_of(record: Record) -> tuple[str, ...]:
    return record.frozen_fields if record.pk else ()
