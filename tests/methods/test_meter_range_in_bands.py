"""Insulation and sound power keep their figures outside the meter's range, and say so."""

import pytest

from labsite.entry.services.readings import save_reading
from labsite.instruments.services import save_instrument
from labsite.methods.evaluation import evaluate
from protocols.printing.printout import Printout
from tests.calculations.test_power import flat
from tests.factories import codes_of
from tests.methods.test_airborne import wall_test
from tests.methods.test_impact import field_test
from tests.methods.test_power import unit_test
from tests.reading import page_text


def with_range(lab, **ends):
    save_instrument(lab.engineer, lab.meter, ends)


def of_range(measurement):
    return {key for key in codes_of(measurement) if key.startswith(("above_range", "below_range"))}


@pytest.mark.parametrize(
    ("ends", "found"),
    [
        ({"lowest_band_level": 60}, set()),
        ({"highest_level": 60}, set()),
        ({"lowest_level": 61}, set()),
        ({"lowest_band_level": 60.1}, {"below_range"}),
        ({"highest_level": 59.9}, {"above_range"}),
        ({"highest_level": 54}, {"above_range", "above_range.background"}),
    ],
)
def test_impact_readings_of_60_over_a_background_of_20_to_55(lab, ends, found):
    with_range(lab, **ends)
    assert of_range(field_test(lab)) == found


def test_a_finding_names_the_row_and_not_its_place_among_those_in_use(lab):
    with_range(lab, highest_level=65)
    floor = field_test(lab, readings=5)
    first, last = (floor.readings.get(role="source", position=n) for n in (1, 5))
    save_reading(lab.engineer, first, {"excluded": True})
    save_reading(lab.engineer, last, {"thirds": last.thirds | {"500": 66}})
    (block,) = evaluate(floor).blocks
    assert block.values == {"reading": 5, "quantities": ["500"], "highest": 65}


def test_a_wall_prints_its_rating_with_the_deviation(lab):
    """The receiving room has 100 − 56 = 44 dB from 1250 Hz up, and 45 dB at 1000 Hz."""
    with_range(lab, lowest_band_level=45)
    wall = wall_test(lab)
    assert evaluate(wall).missing_reasons == ["below_range.receiving"]
    wall = lab.change(wall, reasons={"below_range.receiving": "Источник на полной мощности"})
    text = page_text(Printout.of(lab.submit(wall, "en")).html())
    assert "R′w (C; Ctr) = 54 (" in text
    assert "Loudspeaker 1, receiving room. In readings 1; 2; 3; 4; 5 these levels are below" in text
    assert "lower: 1250 Hz; 1600 Hz; 2000 Hz; 2500 Hz; 3150 Hz." in text


def test_a_source_room_above_the_range_stops_the_wall(lab):
    with_range(lab, highest_level=99)
    assert {each.key for each in evaluate(wall_test(lab)).blocks} == {"above_range.source"}


def test_sound_pressure_is_held_against_the_range_but_sound_power_is_not(lab):
    with_range(lab, lowest_band_level=55, highest_level=75)
    spectra = {
        "mode_1_pressure": flat(50),
        "reference_readings": flat(80),
        "reference_power": flat(90),
    }
    compared = unit_test(lab, spectra, given="comparison", test_standard="GOST R 51400")
    assert of_range(compared) == {"below_range", "above_range.reference"}
    assert of_range(unit_test(lab, {"mode_1_power": flat(90)})) == set()
