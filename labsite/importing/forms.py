"""The forms of the import page."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.core.files import File
from django.core.files.base import ContentFile
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from labsite.core.formats import moment
from labsite.core.forms import Form
from labsite.core.reasons import has_words
from labsite.importing.history import rows_within
from labsite.importing.in_order import placed_in_order
from labsite.importing.placing import likeliest
from labsite.importing.plan import Plan
from labsite.importing.services.file_import import SKIP
from labsite.measurements.models.meter_file import Interval
from labsite.meterfiles.columns import BAND_NAMES, FIGURE_NAMES
from labsite.meterfiles.context import Outline
from labsite.meterfiles.export import Series
from labsite.meterfiles.headings import LEVEL_NAMES, Fact
from labsite.results.quantities import name_of

ANSWERS: dict[str, dict[str, Any]] = {
    "dates": {"dmy": _("The day is first"), "mdy": _("The month is first")},
    "durations": {
        "mm:ss": _("Minutes and seconds"),
        "hh:mm": _("Hours and minutes"),
    },
    "numbers": {"decimal": _("Decimals"), "thousands": _("Thousands")},
    "weighting": {"Z": _("Unweighted (Z, Lin)"), "A": _("A-weighted"), "C": _("C-weighted")},
}
_FACTS = {
    Fact.START: _("Start"),
    Fact.DATE: _("Date"),
    Fact.END: _("End"),
    Fact.END_DATE: _("Date of the end"),
    Fact.DURATION: _("Length, s"),
    Fact.OVERLOAD: _("Overload"),
    Fact.EXCLUDED: _("Not used"),
}


class _FilesInput(forms.FileInput):
    allow_multiple_selected = True


class _FilesField(forms.FileField):
    widget = _FilesInput

    def clean(self, data: Any, initial: Any = None) -> list[File]:
        return [forms.FileField.clean(self, each) for each in data or []]


class UploadForm(Form):
    chosen = _FilesField(required=False, allow_empty_file=True)
    pasted = forms.CharField(
        label=_("Or paste a table with its headings"),
        required=False,
        strip=False,
        widget=forms.Textarea({"rows": 3, "wrap": "off"}),
    )

    def uploads(self) -> list[File]:
        files, pasted = self.cleaned_data["chosen"], self.cleaned_data["pasted"]
        if pasted.strip():
            files.append(ContentFile(pasted.encode(), gettext("pasted-table.txt")))
        if not files:
            raise ValidationError(_("Choose a file, or paste a table."))
        return files


class AnswerForm(Form):
    date = forms.DateField(required=False)

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        for topic, answers in ANSWERS.items():
            self.fields[topic] = forms.ChoiceField(choices=answers.items(), required=False)

    def given(self) -> dict[str, Any]:
        return {topic: answer for topic, answer in self.cleaned_data.items() if answer}


def _meanings() -> list[tuple[Any, Any]]:
    def bands(kind: str) -> list[tuple[str, str]]:
        return [(n, name_of(n.partition(".")[2])) for n in BAND_NAMES if n.startswith(kind)]

    return [
        ("", _("Not read")),
        *_FACTS.items(),
        *((name, name) for name in LEVEL_NAMES),
        (_("Octaves"), bands("octaves")),
        (_("Third-octaves"), bands("thirds")),
    ]


class ColumnsForm(Form):
    MOST_COLUMNS = 200

    def __init__(self, *args: Any, outline: Outline) -> None:
        super().__init__(*args)
        self.outline, choices = outline, _meanings()
        for index, heading in enumerate(outline.headings[: self.MOST_COLUMNS]):
            samples = (row[index] for row in outline.samples if index < len(row))
            meaning = outline.meanings[index]
            self.fields[f"column_{index}"] = forms.ChoiceField(
                label=heading or gettext("Column %(number)s") % {"number": index + 1},
                help_text="; ".join(filter(None, samples))[:100],
                choices=choices,
                initial=Fact.START if meaning == Fact.TIME else meaning,
                required=False,
            )

    def meanings(self) -> list[str]:
        columns = range(len(self.outline.headings))
        return [self.cleaned_data.get(f"column_{index}", "") for index in columns]

    def clean(self) -> None:
        seen: set[str] = set()
        for index, meaning in enumerate(self.meanings()):
            if meaning in seen - {"", Fact.OVERLOAD, Fact.EXCLUDED}:
                self.add_error(f"column_{index}", _("Another column already means this."))
            seen.add(meaning)
        if seen.isdisjoint(FIGURE_NAMES):
            raise ValidationError(_("Say which column holds a level or a band."))


class _ClockField(forms.DateTimeField):
    """The clock at the site, as a meter has it: no zone."""

    widget = forms.DateTimeInput({"type": "datetime-local", "step": 1}, "%Y-%m-%dT%H:%M:%S")

    def to_python(self, value: Any) -> Any:
        aware = super().to_python(value)
        return aware and aware.replace(tzinfo=None)


class IntervalForm(Form):
    start = _ClockField(label=_("From"))
    end = _ClockField(label=_("Until"))
    reason = forms.CharField(label=_("Reason for leaving out"), required=False, max_length=200)

    def __init__(self, *args: Any, series: Series, **options: Any) -> None:
        super().__init__(*args, **options)
        self.series = series

    def interval(self) -> Interval:
        reason = self.cleaned_data.get("reason", "") if "leave_out" in self.data else ""
        return Interval(
            start=self.cleaned_data["start"], end=self.cleaned_data["end"], reason=reason
        )

    def clean(self) -> None:
        if self.errors:
            return
        interval = self.interval()
        if interval.end <= interval.start:
            self.add_error("end", _("The end is before the start."))
        elif "leave_out" in self.data and not has_words(interval.reason):
            self.add_error("reason", _("Say what the disturbance was. The protocol prints it."))
        elif not interval.reason and not rows_within(self.series, interval).any():
            self.add_error("start", _("The file has no rows in this interval."))


class AssignmentForm(Form):
    """A field for each reading on offer, named by its key."""

    def __init__(self, *args: Any, plan: Plan, in_order: bool = False) -> None:
        super().__init__(*args)
        self.plan = plan
        guesses = {}
        for offer in plan.offers:
            if not offer.options or plan.is_repeat(offer.candidate):
                guesses[offer.candidate.key] = SKIP
            elif place := likeliest(offer.candidate, offer.options):
                guesses[offer.candidate.key] = place.key
        self.offers_order = not in_order and len(plan.offers) - len(guesses) > 1
        if in_order:
            guesses = placed_in_order(plan, guesses)
        for offer in plan.offers:
            guess = guesses.get(offer.candidate.key)
            self.fields[offer.candidate.key] = forms.ChoiceField(
                choices=[
                    *([] if guess else [("", _("Choose…"))]),
                    *((each.key, str(each)) for each in offer.options),
                    (SKIP, _("Do not import")),
                ],
                initial=guess,
                widget=forms.Select({"form": "confirm"}),
                error_messages={"required": _("Choose where this reading goes.")},
            )
        if start := plan.better_start(plan.offers):
            label = _("Move the measurement's start to its first reading (%(start)s)")
            self.fields["move_start"] = forms.BooleanField(
                label=label % {"start": moment(start)}, initial=True, required=False
            )

    def choices(self) -> dict[str, str]:
        return {key: value for key, value in self.cleaned_data.items() if key != "move_start"}
