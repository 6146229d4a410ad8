"""POST `protocols/` chooses the form."""

import pytest

from protocols.models import Protocol
from tests.factories import api_of, browser_of
from tests.protocols.own_forms import create_form
from tests.reading import page_text, pdf_text


def post(lab, **asked):
    parts = {"measurements": [lab.create_measurement().pk]}
    return api_of(lab.engineer).post("/api/v1/protocols/", parts | asked)


def test_the_form_is_the_default_one_unless_another_or_none_is_named(lab):
    default, other = create_form(lab, "short", default=True), create_form(lab, name="Другая")

    def chosen(**asked):
        made = post(lab, **asked).json()
        assert api_of(lab.engineer).get(f"/api/v1/protocols/{made['id']}/").json() == made
        return made["form"], made["layout"], made["conformity"]

    assert chosen() == (default.pk, "compact", "limits_only")
    assert chosen(conformity="verdict") == (default.pk, "compact", "verdict")
    assert chosen(form=None) == (None, "full", "verdict")
    assert chosen(form=other.pk) == (other.pk, "full", "verdict")
    page = browser_of(lab.manager).get(Protocol.objects.first().get_absolute_url())
    assert "Form of the protocol: Другая" in page_text(page)


def test_the_records_number_is_taken(lab):
    post(lab, form=create_form(lab, "short").pk, record_number="Ж-17")
    assert Protocol.objects.get().facts.record_number == "Ж-17"


@pytest.mark.parametrize("form", [999, 2**70, "one", "unconfirmed"])
def test_a_form_that_cannot_be_used_is_refused_by_name(lab, form):
    unconfirmed = create_form(lab, confirmed=False)
    refused = post(lab, form=unconfirmed.pk if form == "unconfirmed" else form)
    assert (refused.status_code, list(refused.json())) == (400, ["form"])


def test_a_preview_is_on_the_form_that_submission_would_take(lab):
    create_form(lab, "short", default=True, code="Ф-07")
    route = f"/api/v1/measurements/{lab.create_measurement().pk}/preview/"
    assert "Ф-07" in pdf_text(api_of(lab.engineer).get(route).content)
