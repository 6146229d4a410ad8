"""The cards of the papers and of the hand-over, on a request's page."""

from typing import Any

from django import template

from labsite.measurements.models import ClientRequest
from labsite.paperwork.hand_over.forms import HandOverForm
from labsite.paperwork.papers.forms import ChoiceForm
from labsite.paperwork.requests.work import RequestWork

register = template.Library()


@register.inclusion_tag("paperwork/papers/card.html")
def papers_card(record: ClientRequest) -> dict[str, Any]:
    form = ChoiceForm(auto_id="papers-%s")
    if record.is_declined:
        del form.fields["paper"]
    return {"record": record, "form": form}


@register.inclusion_tag("paperwork/hand_over/card.html")
def hand_over_card(record: ClientRequest) -> dict[str, Any]:
    awaiting = RequestWork(record).awaiting_hand_over
    return {
        "record": record,
        "hand_overs": record.hand_overs.filter(archived=False).with_protocols(),
        "form": HandOverForm(awaiting, auto_id="hand-over-%s") if awaiting else None,
    }
