"""What an amendment may say of a protocol that was issued to another client."""

import re

from django.utils import translation
from django.utils.translation import gettext as _

from protocols.snapshot import ClientFacts, MeasurementFacts, Part, Snapshot

_OF_THE_ORDER = ("name", "address", "purpose", "request_reference")
_TEXTS = (
    "name",
    "label",
    "client_data",
    "place",
    "sources",
    "conditions",
    "conclusion",
    "other_attachments",
)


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
    shared = {(name, getattr(part.measurement, name)) for part in new.parts for name in _TEXTS}

    def discreet(part: Part) -> MeasurementFacts:
        texts = {
            name: withheld if name == "client_data" else re.sub(own_words, withheld, text)
            for name in _TEXTS
            if (text := getattr(part.measurement, name)) and (name, text) not in shared
        }
        return part.measurement.model_copy(update=texts)

    def unnamed(part: Part) -> dict[str, object]:
        kept = {visit.representative for each in new.parts for visit in each.visits} | {""}
        visits = [
            visit
            if visit.representative in kept
            else visit.model_copy(update={"representative": withheld})
            for visit in part.visits
        ]
        return {"measurement": discreet(part), "visits": visits}

    return old.model_copy(
        update={
            "client": ClientFacts(name=withheld, tax_number="", address=""),
            "project": old.project.model_copy(update=order),
            **unnamed(old),
            "other_parts": [part.model_copy(update=unnamed(part)) for part in old.other_parts],
        }
    )
