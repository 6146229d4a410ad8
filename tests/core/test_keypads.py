"""An iPhone's numeric keypad has no minus, so a figure that may be negative gets the keyboard."""

import pytest
from lxml import html

from labsite.methods.noise.profile import NoiseRules
from tests.factories import browser_of

COVERING = {"setup.floor": "heavy"}


def keypads_in(text):
    inputs = html.fromstring(text).xpath("//input")
    return {each.get("name"): each.get("inputmode", "text") for each in inputs}


@pytest.mark.parametrize(
    ("page", "signed", "unsigned"),
    [
        ("/instruments/new/", "lowest_temperature highest_temperature", "stated_error"),
        ("/catalogue/new/", "rating", ""),
        ("/projects/{}/points/new/", "latitude longitude", "height room_length"),
        ("/calculators/bare_floor/", "setup.delta_Lw", ""),
    ],
)
def test_forms(lab, page, signed, unsigned):
    keypads = keypads_in(browser_of(lab.engineer).get(page.format(lab.create_project().pk)).text)
    assert {keypads[name] for name in signed.split()} == {"text"}
    assert all(keypads[name] == "decimal" for name in unsigned.split())


def test_a_profiles_corrections():
    fields = NoiseRules.form_fields()
    keypads = [fields[name].widget.attrs["inputmode"] for name in ("rail", "allowed_drift")]
    assert keypads == ["text", "decimal"]


@pytest.mark.parametrize(("given", "keypad"), [("reduction", "text"), ("levels", "decimal")])
def test_a_grid_of_improvements(lab, given, keypad):
    answer = browser_of(lab.engineer).post(
        "/calculators/floor_covering/", {**COVERING, "setup.given": given}
    )
    assert set(keypads_in(answer.json()["grids"]).values()) == {keypad}
