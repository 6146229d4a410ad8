"""A method's own questions, declared once as a typed record.

The declaration gives the form fields, the validation and the wording in the change log.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import takewhile
from typing import Annotated, Any, TypeVar, get_args, get_origin

import pydantic
from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from pydantic import model_validator

from calculations.documents import SMALLEST, TOO_SMALL, Model
from calculations.physics.bounds import OutOfRangeError, implausible_fields
from labsite.audit.values import plain_text
from labsite.core.formats import as_entered
from labsite.core.forms import NumberField, Words
from labsite.core.nested import flatten
from labsite.core.ranges import refusal_of

T = TypeVar("T")
_LINE = 200
Line = Annotated[str, pydantic.StringConstraints(strip_whitespace=True, max_length=_LINE)]
Text = Annotated[str, pydantic.StringConstraints(strip_whitespace=True, max_length=4000)]


@dataclass(frozen=True, eq=False)
class Ask:
    """Annotates a field of a Setup. The kind of form field follows the field's type."""

    label: Words
    help_text: Words = ""
    choices: Mapping[Any, Words] | None = None
    form_field: Callable[..., forms.Field] | None = None
    observed: bool = False  # on the day, so a repeated measurement asks again


ASK_BANDS = Ask(
    gettext_lazy("Bands"),
    choices={"octave": gettext_lazy("octaves"), "third": gettext_lazy("third-octaves")},
)


class Setup(Model):
    """May hold other Setups, whose fields then go by dotted names such as `floor.mass`."""

    @model_validator(mode="before")
    @classmethod
    def _nest_dotted_names(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        nested = {name: value for name, value in data.items() if "." not in name}
        for name in data.keys() - nested.keys():
            part, _dot, rest = name.partition(".")
            siblings = nested.get(part)
            nested[part] = {**(siblings if isinstance(siblings, dict) else {}), rest: data[name]}
        return nested

    @classmethod
    def form_fields(cls) -> dict[str, forms.Field]:
        fields = {}
        for name, default in flatten(cls().stored()).items():
            owner, field = cls._owner_of(name)
            fields[name] = owner._form_field(field, default)
        return fields

    @classmethod
    def describe(cls, name: str, value: Any) -> tuple[str, str]:
        """The label, and the value as people read it."""
        part, _dot, rest = name.partition(".")
        ask = cls._ask(part)
        if rest:
            label, text = cls._part(part).describe(rest, value)
            return f"{ask.label}: {label}", text
        if ask.choices and value is not None:
            chosen = value if isinstance(value, list) else [value]
            value = [str(ask.choices[each]) for each in chosen]
        elif ask.form_field:
            field = ask.form_field()
            value = getattr(field, "describe", field.prepare_value)(value)
        return str(ask.label), plain_text(value)

    @classmethod
    def _part(cls, name: str) -> Any:
        return cls.model_fields[name].annotation

    @classmethod
    def _owner_of(cls, name: str) -> tuple[Any, str]:
        part, _dot, rest = name.partition(".")
        return cls._part(part)._owner_of(rest) if rest else (cls, name)

    @classmethod
    def for_repeating(cls, stored: dict[str, Any]) -> dict[str, Any]:
        def is_observed(name: str) -> bool:
            owner, field = cls._owner_of(name)
            return owner._ask(field).observed

        return {name: value for name, value in flatten(stored).items() if not is_observed(name)}

    @classmethod
    def implausible_answers(cls, stored: Any, field: str) -> dict[str, OutOfRangeError]:
        found = implausible_fields(cls, stored)
        return {_dotted_name(field, path): error for path, error in found.items()}

    def answers(self) -> dict[str, tuple[str, str]]:
        return {name: self.describe(name, value) for name, value in flatten(self.stored()).items()}

    def stored(self) -> dict[str, Any]:
        return self.model_dump(mode="json")

    @classmethod
    def _ask(cls, name: str) -> Ask:
        return next(each for each in cls.model_fields[name].metadata if isinstance(each, Ask))

    @classmethod
    def _form_field(cls, name: str, default: Any) -> forms.Field:
        declared, ask = cls.model_fields[name], cls._ask(name)
        options: dict[str, Any] = {
            "label": ask.label,
            "help_text": ask.help_text,
            "initial": default,
            "required": False,
        }
        if ask.form_field:
            return ask.form_field(**options)
        if ask.choices and get_origin(declared.annotation) is list:
            widget = forms.CheckboxSelectMultiple
            return forms.MultipleChoiceField(choices=ask.choices, widget=widget, **options)
        if ask.choices:
            by_text = {str(value): value for value in ask.choices}
            options["required"] = True
            return forms.TypedChoiceField(choices=ask.choices, coerce=by_text.get, **options)
        if declared.annotation is bool:
            return forms.BooleanField(**options)
        if declared.annotation is str:
            is_line = any(getattr(each, "max_length", 0) == _LINE for each in declared.metadata)
            return forms.CharField(
                widget=None if is_line else forms.Textarea({"rows": 2}), **options
            )
        options["required"] = type(None) not in get_args(declared.annotation)
        return NumberField(**options)


def checked(validate: Callable[[Any], T], data: Any, field: str) -> T:
    """Run a pydantic validation. A refusal names `field.key`, in the user's language."""
    try:
        return validate(data)
    except pydantic.ValidationError as error:
        problems = {_dotted_name(field, each["loc"]): _message(each) for each in error.errors()}
        raise ValidationError(problems) from None


def _dotted_name(field: str, path: tuple[Any, ...]) -> str:
    return ".".join([field, *takewhile(_is_a_name, path)])


def _is_a_name(step: Any) -> bool:
    """A list is one field of a form, so a path ends where it enters one."""
    return isinstance(step, str) and step != "[key]"


def _message(problem: Any) -> str:
    details = problem.get("ctx", {})
    match problem["type"]:
        case "greater_than":
            return _("Enter a number above %(bound)s.") % {"bound": as_entered(details["gt"])}
        case "greater_than_equal":
            return _("Enter %(bound)s or more.") % {"bound": as_entered(details["ge"])}
        case "less_than_equal":
            return _("Enter %(bound)s or less.") % {"bound": as_entered(details["le"])}
        case "value_error" if str(details["error"]) == TOO_SMALL:
            return _("Enter a number above %(bound)s.") % {"bound": as_entered(SMALLEST)}
        case "too_short":
            return _("Choose at least one.")
        case "too_long":
            return _("Choose at most %(count)s.") % {"count": details["max_length"]}
        case "string_too_long":
            return _("Use at most %(count)s characters.") % {"count": details["max_length"]}
        case "extra_forbidden":
            return _("Unknown field.")
        case "value_error" if isinstance(details["error"], OutOfRangeError):
            return refusal_of(details["error"])
        case "value_error":
            return str(details["error"])
        case _other:
            return _("This value cannot be used here.")
