from calculations.bands import RATED_BANDS
from tests.factories import browser_of
from tests.methods.test_airborne import BY_HAND
from tests.reading import page_text

PAGE = "/calculators/airborne_measurement/"
ANSWERS = {"setting": "field", "bands": "octave", "volume": "62,5", "area": "12,5", "minimum": 52}
ANSWERS |= dict.fromkeys(("positions", "judged", "situation"), "usual")
ANSWERS |= {"term": "none", "rule": "plain"}


def typed(grids):
    cells = {
        f"{role}:octaves.{band}": [level] * (1 if role in ("background", "reverberation") else 5)
        for role, levels in grids.items()
        for band, level in zip(RATED_BANDS["octave"], levels, strict=True)
    }
    return cells | {f"setup.{name}": answer for name, answer in ANSWERS.items()}


def test_the_wall_that_was_worked_by_hand_meets_its_requirement(lab):
    browser = browser_of(lab.engineer)
    results = page_text(browser.post(PAGE, typed(BY_HAND)).json()["results"])
    assert "Complies · R′w = 54 dB ≥ 52 dB" in results
    working = page_text(browser.post(PAGE, typed(BY_HAND) | {"path": "reduction/rating"}))
    assert "Σ = 8.2 Σ+1 = 11.3 X500 = 54" in working

    swapped = BY_HAND | {"source_2": BY_HAND["receiving_2"], "receiving_2": BY_HAND["source_2"]}
    results = page_text(browser.post(PAGE, typed(swapped)).json()["results"])
    assert "Loudspeaker 2: the receiving room is 51 dB louder" in results
    assert "on this visit" not in page_text(browser.get(PAGE))
