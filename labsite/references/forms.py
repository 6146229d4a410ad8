from typing import Any

from django import forms
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from labsite.audit.forms import RecordForm
from labsite.core.forms import Form, Group, NumberField, NumbersField, names_in
from labsite.measurements.models import (
    CatalogueEntry,
    Limit,
    MethodProfile,
    Period,
    Requirement,
)
from labsite.measurements.models.references import LIMIT_OCTAVES
from labsite.methods.registry import rules_class_of
from labsite.results.quantities import name_of


class LimitForm(RecordForm):
    layout = [
        Group("", ["source", "place", "setting", "period"]),
        Group(_("Levels"), ["LAeq", "LAmax"]),
        Group(_("Octaves, dB"), [f"octaves.{band}" for band in LIMIT_OCTAVES]),
        Group(_("Corrections already in these figures"), ["includes_character"]),
        Group("", ["includes_night"], shown_if=("period", [Period.NIGHT])),
    ]

    class Meta(RecordForm.Meta):
        model = Limit
        fields = [
            *("source", "place", "setting", "period", "LAeq", "LAmax"),
            *("includes_night", "includes_character"),
        ]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.add_parts(
            "octaves",
            {band: NumberField(label=name_of(band), required=False) for band in LIMIT_OCTAVES},
        )
        if self.instance.period != Period.NIGHT:
            self.initial["includes_night"] = True  # for when the night is chosen

    def values(self) -> dict[str, Any]:
        values = super().values()
        if values["period"] != Period.NIGHT:
            del values["includes_night"]
        return values


class LimitImportForm(Form):
    source = forms.CharField(label=capfirst(_("source document")), max_length=300)
    setting = forms.ChoiceField(label=capfirst(_("applies to points")), choices=Limit.Setting)
    night_included = forms.BooleanField(
        label=_("Night rows are already lowered for the night"), required=False, initial=True
    )
    rows = forms.CharField(
        label=_("Rows from a spreadsheet"),
        help_text=_(
            "No heading. Columns: place; “day” or “night”; octaves from 31.5 to 8000 Hz; "
            "LAeq; LAmax. Leave a cell empty where there is no limit."
        ),
        widget=forms.Textarea({"rows": 8}),
        max_length=100_000,
        strip=False,
    )


_REQUIREMENT = [
    Group("", ["source", "name", "construction"]),
    Group(_("Airborne sound"), ["minimum", "term"]),
    Group(_("Impact sound"), ["maximum", "with_CI"], shown_if=("construction", ["floor"])),
    Group("", ["standardized"]),
]


class RequirementForm(RecordForm):
    layout = _REQUIREMENT

    class Meta(RecordForm.Meta):
        model = Requirement
        fields = names_in(_REQUIREMENT)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        term: Any = self.fields["term"]
        term.choices = [("", _("no term")), *Requirement.Term.choices]


class ProfileForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = MethodProfile
        fields = ["name", "basis", "measurement_method"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.add_parts("rules", rules_class_of(self.instance).form_fields())


_CATALOGUE_ENTRY = [
    Group("", ["kind", "name", "source"]),
    Group("", ["mass"], shown_if=("kind", ["floor", "wall"])),
    Group(_("Spectra"), ["bands", "first_band"]),
    Group("", ["levels"], shown_if=("kind", ["floor", "covering", "lining", "ceiling"])),
    Group("", ["insulation"], shown_if=("kind", ["floor", "wall"])),
    Group("", ["rating"], shown_if=("kind", ["floor", "covering"])),
    Group("", ["on_light_floor"], shown_if=("kind", ["covering"])),
]


class CatalogueEntryForm(RecordForm):
    layout = _CATALOGUE_ENTRY

    class Meta(RecordForm.Meta):
        model = CatalogueEntry
        fields = names_in(_CATALOGUE_ENTRY)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name in ("levels", "insulation"):
            self.fields[name] = NumbersField(
                label=self.fields[name].label,
                help_text=_("From the first band up. Paste a row or a column, or type with “;”."),
                widget=forms.Textarea({"rows": 2}),
                required=False,
            )
