from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from labsite.core.forms import Form, Group, Words
from labsite.importing.lists.sources import LARGEST_FILE


class ListForm(Form):
    table = forms.CharField(
        required=False,
        strip=False,  # a first cell may be empty
        widget=forms.Textarea({"rows": 8, "wrap": "off", "spellcheck": "false", "autofocus": True}),
        help_text=_("Copy it from a spreadsheet, with its headings."),
    )
    file = forms.FileField(
        label=_("Or a file: XLSX or CSV"),
        required=False,
        widget=forms.FileInput({"accept": ".xlsx,.xls,.ods,.csv,.tsv,.txt"}),
    )
    layout = [Group("", ["table", "file"])]
    table_label: Words = ""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["table"].label = self.table_label

    def content(self) -> bytes:
        pasted, file = self.cleaned_data["table"], self.cleaned_data["file"]
        if bool(pasted.strip()) == bool(file):
            raise forms.ValidationError({"table": _("Either paste the table or choose a file.")})
        return bytes(file.read(LARGEST_FILE + 1) if file else pasted.encode("utf-8-sig"))
