"""Picking a construction from the catalogue."""

from functools import partial
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from calculations.prediction.documents import Origin
from labsite.measurements.models import CatalogueEntry
from labsite.methods.base.setup import Question


class CatalogueField(forms.TypedChoiceField):
    def __init__(self, kind: str, **options: Any) -> None:
        entries = CatalogueEntry.objects.filter(kind=kind, archived=False)
        choices = [("", "—"), *((each.pk, self._label(each)) for each in entries)]
        if not entries:
            options["help_text"] = _(
                "The catalogue has none yet. Add one under “Limits and methods”, "
                "or choose another source of data."
            )
        super().__init__(choices=choices, coerce=int, empty_value=None, **options)

    def _label(self, entry: CatalogueEntry) -> str:
        return f"{entry} (№ {entry.protocol_number})" if entry.protocol_number else str(entry)

    def describe(self, value: int | None) -> Any:
        return CatalogueEntry.objects.filter(pk=value or 0).first()


def question_for(kind: str) -> Question:
    return Question(_("From the catalogue"), form_field=partial(CatalogueField, kind))


def entry_of(kind: str, pk: int | None) -> CatalogueEntry | None:
    return CatalogueEntry.objects.filter(pk=pk or 0, kind=kind, archived=False).first()


def origin_of(entry: CatalogueEntry) -> Origin:
    if entry.protocol_number:
        return Origin(kind="measured", reference=f"{entry.name}; № {entry.protocol_number}")
    return Origin(kind="catalogue", reference=f"{entry.name}; {entry.source}")


def origin_of_mass(entry: CatalogueEntry) -> Origin:
    """A test does not weigh the construction. Where the entry has no mass, it was typed in."""
    if entry.mass:
        return Origin(kind="catalogue", reference=origin_of(entry).reference)
    return Origin(reference=entry.name)
