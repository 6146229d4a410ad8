import pytest

from calculations.bands import RATED_BANDS
from labsite.entry.services.readings import save_reading
from labsite.methods.airborne.labels import side_and_position
from labsite.methods.evaluation import evaluate
from protocols.printing.printout import Printout
from tests.factories import api_of, browser_of, codes_of
from tests.protocols.layout import assert_every_figure_opens, assert_prints_cleanly
from tests.reading import page_text

OCTAVES, THIRDS = RATED_BANDS["octave"], RATED_BANDS["third"]
# The reference curve rates 54: two decibels higher, its sixteen bands fall short by 32 in all.
CURVE = (33, 36, 39, 42, 45, 48, 51, 52, 53, 54, 55, 56, 56, 56, 56, 56)
BY_HAND = {
    "source": [95] * 5,
    "receiving": [59.5, 50, 44, 38, 35],
    "source_2": [98] * 5,
    "receiving_2": [62.5, 47, 47, 41, 38],
    "background": [40, 30, 34, 30, 29],
    "reverberation": [1, 1, 0.5, 0.5, 0.5],
}


def draft(lab, project=None, method="airborne_measurement", **setup):
    return lab.create_draft(project, method, setup={"construction": "<i>Стена</i>", **setup})


def fill(lab, measurement, *roles):
    """The levels differ by the reference curve; with T = 1 s, 62.5 m³ absorbs as 10 m² does."""
    spectra = {
        "source": dict.fromkeys(THIRDS, 100),
        "receiving": {band: 100 - each for band, each in zip(THIRDS, CURVE, strict=True)},
        "background": dict.fromkeys(THIRDS, 20),
        "reverberation": dict.fromkeys(THIRDS, 1),
    }
    for block in evaluate(measurement).work.sheets[0].blocks:
        if (kind := block.role.partition("_")[0]) in (roles or spectra):
            for _row in range(block.rows):
                lab.add_reading(measurement, role=block.role, thirds=spectra[kind])
    return measurement


def wall_test(lab, **setup):
    return fill(lab, draft(lab, **{"volume": 62.5, "area": 10, "pooled": True, **setup}))


def test_the_wall_that_was_worked_by_hand_from_the_grids_to_its_protocol(lab, caplog):
    required = {"minimum": 56, "requirement_source": "Задание"}
    wall = draft(lab, bands="octave", volume=62.5, area=12.5, **required)
    for role, levels in BY_HAND.items():
        for _row in range(1 if role in ("background", "reverberation") else 5):
            lab.add_reading(wall, role=role, octaves=dict(zip(OCTAVES, levels, strict=True)))
    browser = browser_of(lab.engineer)
    page = browser.get(wall.get_absolute_url())
    for expected in ("R′w (C; Ctr) = 54 (−2; −6) dB", "≥ 58.9", "Shifted reference curve"):
        assert expected in page_text(page)
    assert 'class="badge falls_short"' in page.content.decode()
    assert browser.get(f"/measurements/{wall.pk}/xlsx/").status_code == 200

    protocol = lab.approve(lab.submit(wall, "en"))
    text = page_text(Printout.of(protocol).html())
    for expected in ("The requirement is not met", "R′w = 54 dB < 56 dB (Задание)", "<i>Стена</i>"):
        assert expected in text
    assert (
        api_of(lab.manager).get("/api/v1/protocols/").data["results"][0]["verdict"] == "falls_short"
    )
    assert "Below the requirement" in page_text(browser.get("/protocols/"))
    assert_prints_cleanly(protocol, caplog)
    assert_every_figure_opens(protocol)


@pytest.mark.parametrize(
    ("setting", "ratings"),
    [
        ("field", {"R′w": 54, "Dn,w": 54, "DnT,w": 57}),
        ("laboratory", {"Rw": 54}),
        ("facade", {"D2m,n,w": 54, "D2m,nT,w": 57}),
        ("facade_element", {"R′45°,w": 52}),
    ],
)
def test_each_setting_gives_its_own_ratings(lab, setting, ratings):
    """10 lg(T/0.5) adds 3.0 dB; sound at 45° takes 1.5 dB off."""
    measurement = wall_test(lab, setting=setting, minimum=50, requirement_source="Задание")
    assert codes_of(measurement) == set()
    protocol = lab.submit(measurement, "en")
    text = page_text(Printout.of(protocol).html())
    for symbol, rating in ratings.items():
        assert f"{symbol} (C; Ctr) = {rating} (" in text
    assert protocol.verdict == "complies"
    assert_every_figure_opens(protocol)


def test_what_the_details_must_give(lab):
    measurement = lab.create_draft(method="airborne_measurement", setup={"minimum": 52})
    causes = ("volume", "area", "construction", "requirement_source")
    assert codes_of(measurement) == {"band_missing.all", *(f"fact_missing.{c}" for c in causes)}


def test_levels_typed_into_each_others_grids_are_caught(lab):
    wall = wall_test(lab)
    rows = (wall.readings.filter(role=role) for role in ("source", "receiving"))
    for source, receiving in zip(*rows, strict=True):
        save_reading(lab.engineer, source, {"thirds": receiving.thirds})
        save_reading(lab.engineer, receiving, {"thirds": source.thirds})
    text = page_text(browser_of(lab.engineer).get(wall.get_absolute_url()))
    assert "may have been entered in each other's place" in text
    assert not evaluate(wall).can_be_submitted


def test_a_loudspeaker_position_cannot_be_dropped_unnoticed(lab):
    wall = wall_test(lab, pooled=False)
    wall = lab.change(wall, setup=wall.setup | {"pooled": True})
    assert "position_left_out" in evaluate(wall).missing_reasons
    assert "position 2" in page_text(browser_of(lab.engineer).get(wall.get_absolute_url()))


def test_a_known_spectrum_is_rated(lab):
    window = draft(lab, method="airborne_rating", quantity="R")
    lab.add_reading(window, role="levels", thirds=dict(zip(THIRDS, CURVE, strict=True)))
    assert "Rw (C; Ctr) = 54 (" in page_text(Printout.of(lab.submit(window, "en")).html())


@pytest.mark.parametrize(
    ("label", "said"),
    [
        ("пву гг2 м3", ("source", 2)),
        ("приемное помещение, громкоговоритель, поз. 1", ("receiving", 1)),
        ("источник 2, приемное", ("receiving", 2)),
        ("источник 1, помещение источника", ("source", 1)),
        ("source 3", ("source", None)),
        ("rx s2 m5.txt", ("receiving", 2)),
        ("источник и прием.csv", (None, None)),
        ("l2.csv", (None, None)),
        ("s1.csv", (None, None)),
    ],
)
def test_what_a_label_says(label, said):
    assert side_and_position(label) == said
