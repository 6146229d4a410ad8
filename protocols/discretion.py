"""What an amendment may say of a protocol that was issued to another client."""

import re

from django.utils import translation
from django.utils.translation import gettext as _

from protocols.snapshot import ClientFacts, Snapshot

_OF_THE_ORDER = ("name", "address", "purpose", "request_reference")


def without_its_client(old: Snapshot, new: Snapshot) -> Snapshot:
    """The old facts, with the client's own withheld wherever the new protocol does not share them.

    Figures, conditions and the verdict are the laboratory's work, and stay to be compared.
    """
    with translation.override(new.language):
        withheld = _("(withheld)")
    order = {
        name: withheld
        for name in _OF_THE_ORDER
        if getattr(old.project, name) not in ("", getattr(new.project, name))
    }
    own_words = "|".join(re.escape(text) for _name, text in old.client if text)
    texts = {
        name: withheld if name == "client_data" else re.sub(own_words, withheld, text)
        for name in (
            "client_data",
            "place",
            "sources",
            "conditions",
            "conclusion",
            "other_attachments",
        )
        if (text := getattr(old.measurement, name)) not in ("", getattr(new.measurement, name))
    }
    return old.model_copy(
        update={
            "client": ClientFacts(name=withheld, tax_number="", address=""),
            "project": old.project.model_copy(update=order),
            "measurement": old.measurement.model_copy(update=texts),
        }
    )
