"""A method's own questions, declared once as a typed record.

The declaration gives the form fields, the validation and the wording in the change log.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Annotated, Any, TypeVar, get_args, get_origin

import pydantic
from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from calculations.documents import SMALLEST, TOO_SMALL, Model
from labsite.audit.values import plain_text
from labsite.core.formats import as_entered
from labsite.core.forms import NumberField, Words

T = TypeVar("T")
Text = Annotated[str, pydantic.StringConstraints(strip_whitespace=True, max_length=4000)]


@dataclass(frozen=True, eq=False)
class Ask:
    """Annotates a field of a Setup. The kind of form field follows the field's type."""

    label: Words
    help_text: Words = ""
    choices: Mapping[Any, Words] | None = None
    form_field: Callable[..., forms.Field] | None = None


ASK_BANDS = Ask(
    gettext_lazy("Bands"),
    choices={"octave": gettext_lazy("octaves"), "third": gettext_lazy("third-octaves")},
)


class Setup(Model):
    @classmethod
    def form_fields(cls) -> dict[str, forms.Field]:
        return {name: cls._form_field(name) for name in cls.model_fields}

    @classmethod
    def describe(cls, name: str, value: Any) -> tuple[str, str]:
        """The label, and the value as people read it."""
        ask = cls._ask(name)
        if ask.choices and value is not None:
            chosen = value if isinstance(value, list) else [value]
            value = [str(ask.choices[each]) for each in chosen]
        elif ask.form_field:
            value = ask.form_field().prepare_value(value)
        return str(ask.label), plain_text(value)

    def answers(self) -> dict[str, tuple[str, str]]:
        return {name: self.describe(name, value) for name, value in self.stored().items()}

    def stored(self) -> dict[str, Any]:
        return self.model_dump(mode="json")

    @classmethod
    def _ask(cls, name: str) -> Ask:
        return next(each for each in cls.model_fields[name].metadata if isinstance(each, Ask))

    @classmethod
    def _form_field(cls, name: str) -> forms.Field:
        declared, ask = cls.model_fields[name], cls._ask(name)
        options: dict[str, Any] = {
            "label": ask.label,
            "help_text": ask.help_text,
            "initial": cls().stored()[name],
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
            return forms.CharField(widget=forms.Textarea({"rows": 2}), **options)
        options["required"] = type(None) not in get_args(declared.annotation)
        return NumberField(**options)


def checked(validate: Callable[[Any], T], data: Any, field: str) -> T:
    """Run a pydantic validation. A refusal names `field.key`, in the user's language."""
    try:
        return validate(data)
    except pydantic.ValidationError as error:
        problems = {
            ".".join([field, *map(str, problem["loc"][:1])]): _message(problem)
            for problem in error.errors()
        }
        raise ValidationError(problems) from None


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
        case "string_too_long":
            return _("Use at most %(count)s characters.") % {"count": details["max_length"]}
        case "extra_forbidden":
            return _("Unknown field.")
        case "value_error":
            return str(details["error"])
        case _other:
            return _("This value cannot be used here.")
