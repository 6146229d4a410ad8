"""Fields and layout that every form shares."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from django import forms
from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import models
from django.forms.renderers import TemplatesSetting
from django.utils.translation import gettext as _

from calculations.numbers import parse_number
from labsite.core.formats import as_entered

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise

    Words = StrOrPromise
else:
    Words = str  # or a lazy translation, which has no public type


class Renderer(TemplatesSetting):
    form_template_name = "forms/form.html"
    field_template_name = "forms/field.html"


def read_number(text: str) -> float:
    try:
        return parse_number(text)
    except ValueError:
        raise ValidationError(_("Enter a number, such as 45.3.")) from None


class NumberField(forms.Field):
    """Takes a decimal comma or point in any language."""

    def __init__(self, *, signed: bool = False, **options: Any) -> None:
        keypad = "text" if signed else "decimal"  # an iPhone's decimal keypad has no minus
        widget = forms.TextInput(attrs={"inputmode": keypad, "autocomplete": "off"})
        super().__init__(**{"widget": widget, **options})

    def to_python(self, value: Any) -> float | None:
        return read_number(value) if value and value.strip() else None

    def prepare_value(self, value: Any) -> Any:
        return as_entered(value) if isinstance(value, int | float) else value


def read_numbers(text: str) -> list[float]:
    return [read_number(part) for part in re.split(r"[;\s]+", text) if part]


class NumbersField(forms.Field):
    """Several numbers, typed with semicolons or pasted from a row or column of a spreadsheet."""

    def to_python(self, value: Any) -> list[float]:
        if "\t\t" in (value or "").strip():
            raise ValidationError(_("There is an empty cell among the values."))
        return read_numbers(value or "")

    def prepare_value(self, value: Any) -> Any:
        return "; ".join(map(as_entered, value)) if isinstance(value, list) else value


def form_field_for(field: models.Field, **options: Any) -> Any:
    """The form field of a model's field, with the widgets that suit a phone."""
    if isinstance(field, models.FloatField):
        allowed = getattr(field.model, "ranges", {}).get(field.name)
        options |= {"form_class": NumberField, "signed": allowed is None or allowed.least < 0}
    elif isinstance(field, models.DateTimeField):
        options["widget"] = forms.DateTimeInput({"type": "datetime-local"}, "%Y-%m-%dT%H:%M")
    elif isinstance(field, models.DateField):
        options["widget"] = forms.DateInput({"type": "date"}, "%Y-%m-%d")
    elif isinstance(field, models.URLField):
        options["assume_scheme"] = "https"
    elif isinstance(field, models.FileField):
        options["widget"] = forms.FileInput
    elif isinstance(field, models.ManyToManyField):
        options["widget"] = forms.CheckboxSelectMultiple
    elif isinstance(field, models.TextField):
        options["widget"] = forms.Textarea({"rows": 2})
    return field.formfield(**options)


@dataclass(frozen=True)
class Group:
    """Fields under one heading. With `shown_if`, only while that field has one of the values."""

    legend: Words
    names: Sequence[str]
    shown_if: tuple[str, Sequence[str]] | None = None
    hint: Words = ""
    folded: bool = False  # seldom needed, so it stays shut while it is empty
    css_class: str = ""


def names_in(layout: Sequence[Group]) -> list[str]:
    return [name for group in layout for name in group.names]


class GroupedForm(forms.BaseForm):
    layout: Sequence[Group] = ()

    def groups(self) -> Iterator[tuple[Group, list[forms.BoundField]]]:
        for group in self.layout:
            if fields := [self[name] for name in group.names if name in self.fields]:
                in_use = group.folded and any(each.value() or each.errors for each in fields)
                yield (replace(group, folded=False) if in_use else group), fields

    def show_refusal(self, error: ValidationError) -> None:
        """Put each message by its field; one about a field that is not here goes on top."""
        problems: Mapping[str, list[str]] = (
            error.message_dict
            if hasattr(error, "error_dict")
            else {NON_FIELD_ERRORS: error.messages}
        )
        for name, messages in problems.items():
            self.add_error(name if name in self.fields else None, ValidationError(messages))

    def attempt(self, action: Callable[[Any], object]) -> bool:
        """Give a valid form's answers to the action. If it refuses, the form shows why."""
        if self.is_valid():
            try:
                action(self.cleaned_data)
            except ValidationError as error:
                self.show_refusal(error)
        return self.is_valid()


class Form(GroupedForm, forms.Form):
    pass
