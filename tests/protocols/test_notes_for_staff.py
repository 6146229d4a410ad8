"""Which of the checks' words reach the client."""

from datetime import timedelta

import pytest
from django.utils import translation

from labsite.methods.airborne.wording import WORDING
from labsite.methods.wording.hints import without_hint
from protocols.printing.printout import Printout
from tests.factories import NOON, browser_of
from tests.reading import page_text


def test_a_doubt_about_the_records_reaches_the_approver_and_not_the_client(lab):
    other = lab.create_measurement(started_at=NOON + timedelta(minutes=7))
    protocol = lab.submit(language="en")
    printed = page_text(Printout.of(protocol).html())
    assert "another measurement" not in printed
    assert f"record № {other.pk}" not in printed
    assert "No limit is chosen" in printed
    shown = page_text(browser_of(lab.manager).get(protocol.get_absolute_url()))
    assert "Note for staff, not printed By the laboratory's records" in shown


@pytest.mark.parametrize(("conformity", "is_said"), [("verdict", True), ("limits_only", False)])
def test_a_protocol_with_no_verdict_does_not_say_what_is_not_judged(lab, conformity, is_said):
    facts = lab.submit(language="en").facts.model_copy(update={"conformity": conformity})
    assert ("No limit is chosen" in page_text(Printout(facts).html())) == is_said


@pytest.mark.parametrize("language", ["en", "ru"])
@pytest.mark.parametrize(
    "key",
    [
        "rooms_apart.floor",
        "room_changed_since",
        "long_pause",
        "positions_disagree",
        "insulation_implausible.falling",
        "insulation_implausible.difference",
    ],
)
def test_a_printed_deviation_keeps_the_fact_and_drops_the_guess(key, language):
    with translation.override(language):
        fact, guess = str(WORDING[key]).split(". ")
        assert guess
        assert without_hint(WORDING[key]) == f"{fact}."
