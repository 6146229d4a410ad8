from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from labsite.accounts.forms import client_choices
from labsite.accounts.models import Client
from labsite.audit.forms import RecordForm
from labsite.projects.models import Project


class ProjectForm(RecordForm):
    new_client = forms.CharField(label=_("Or a new client"), max_length=300, required=False)
    field_order = ["client", "new_client"]

    class Meta(RecordForm.Meta):
        model = Project
        fields = ["client", "name", "address", "purpose", "request_reference", "time_zone"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        client_choices(self.fields["client"], self.instance.client_id)
        if self.instance.pk:
            del self.fields["new_client"]
        elif self.data.get("new_client", "").strip():
            self.fields["client"].required = False

    def clean_new_client(self) -> str:
        name: str = self.cleaned_data["new_client"]
        if name and self.cleaned_data.get("client"):
            raise forms.ValidationError(_("Choose a client or name a new one, not both."))
        return name

    def values(self) -> dict[str, Any]:
        values = super().values()
        name = values.pop("new_client", "")
        return values | {"client": Client(name=name)} if name else values
