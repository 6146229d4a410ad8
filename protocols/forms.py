from typing import Any

from django import forms
from django.conf import settings
from django.utils.translation import gettext_lazy as _

from labsite.audit.forms import RecordForm
from labsite.core.forms import Form, Group, Words
from labsite.measurements.models import Measurement
from labsite.measurements.models.measurement import LONGEST_TEXT
from protocols.printing.part import Deviation
from protocols.services.submission import DEFAULT_LANGUAGE


class SubmissionForm(RecordForm):
    language = forms.ChoiceField(
        label=_("Language of the protocol"), choices=settings.LANGUAGES, initial=DEFAULT_LANGUAGE
    )
    template_name = "protocols/submission_form.html"
    layout = [Group("", ["conclusion", "other_attachments", "language"])]

    class Meta(RecordForm.Meta):
        model = Measurement
        fields = ["conclusion", "other_attachments"]

    def __init__(self, *args: Any, deviations: list[Deviation], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.deviations = {each.remarks[0].key: each for each in deviations}
        reason: dict[str, Any] = {
            "label": _("Reason, as the protocol will print it"),
            "widget": forms.Textarea({"rows": 2}),
            "max_length": LONGEST_TEXT,
            "required": False,
        }
        self.add_parts("reasons", {code: forms.CharField(**reason) for code in self.deviations})

    def reason_fields(self) -> list[tuple[Deviation, forms.BoundField]]:
        return [(each, self[f"reasons.{code}"]) for code, each in self.deviations.items()]

    def values(self) -> dict[str, Any]:
        """The reason for a deviation that has gone is kept, in case it comes back."""
        values = super().values()
        del values["language"]
        return values | {"reasons": self.instance.reasons | values.get("reasons", {})}


def _reason(label: Words) -> forms.CharField:
    return forms.CharField(label=label, widget=forms.Textarea({"rows": 3}), max_length=LONGEST_TEXT)


class ReturnForm(Form):
    reason = _reason(_("What needs to be corrected"))


class AmendForm(Form):
    reason = _reason(_("Why it is amended, as the new protocol will print it"))


class WithdrawForm(Form):
    reason = _reason(_("Why it is withdrawn, as the client will read it"))


class SignatureForm(Form):
    file = forms.FileField(label=_("Detached signature of the PDF (.sig)"))
