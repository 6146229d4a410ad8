from typing import Any

from django.utils.translation import gettext_lazy as _

from labsite.importing.lists.forms import ListForm
from labsite.projects.forms.rooms import POSITION, confirmation_field, position_fields


class RoomListForm(ListForm):
    table_label = _("Table of rooms")
    layout = [*ListForm.layout, POSITION]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields |= position_fields() | {"confirmed": confirmation_field()}
