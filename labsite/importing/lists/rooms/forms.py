from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from labsite.importing.lists.forms import ListForm
from labsite.projects.forms.rooms import POSITION, confirmation_field, position_fields


class RoomListForm(ListForm):
    table_label = _("Table of rooms")
    doubtful = forms.ChoiceField(
        label=_("Where are they?"),
        choices={"apart": _("In no flat"), "within": _("In the flat above")},
        required=False,
        widget=forms.RadioSelect,
    )
    layout = [*ListForm.layout, POSITION]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields |= position_fields() | {"confirmed": confirmation_field()}
        self.doubtful_rooms: dict[int, str] = {}

    def doubtful_rooms_are_apart(self) -> bool:
        return self.cleaned_data["doubtful"] == "apart"

    def lacks_an_answer(self) -> bool:
        return bool(self.doubtful_rooms and not self.cleaned_data["doubtful"])
