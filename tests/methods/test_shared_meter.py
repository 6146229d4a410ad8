from datetime import timedelta

import pytest
from django.utils import translation

from calculations.impact.curves import REFERENCE_FLOORS
from labsite.methods.evaluation import evaluate
from protocols.printing.printout import Printout
from tests.factories import NOON, codes_of
from tests.methods.test_impact import OTHERS_DATA, field_test, from_spectra

pytestmark = pytest.mark.both_databases


def after(minutes):
    return NOON + timedelta(minutes=minutes)


@pytest.mark.parametrize(
    ("minutes", "is_shared"), [(0, True), (14, True), (-14, True), (15, False), (-15, False)]
)
def test_one_meter_in_two_measurements_at_once(lab, minutes, is_shared):
    own = lab.create_measurement()
    lab.create_measurement(started_at=after(minutes))
    assert ("meter_shared" in codes_of(own)) == is_shared
    assert evaluate(own).can_be_submitted


def test_the_note_names_nothing_of_the_other_client(lab):
    project = lab.create_project(client=lab.create_client("Чужой"), name="Чужой", address="Чужой")
    other = lab.create_measurement(project, started_at=after(7))
    (part,) = Printout.of(lab.submit(language="en")).parts
    with translation.override("en"):
        text = " ".join(map(str, part.remarks()))
    assert f"in another measurement on 10.03.2025 at 12:07 (record № {other.pk})" in text
    assert "Чужой" not in text


def test_what_is_no_overlap(lab):
    own = lab.create_measurement()
    lab.change(lab.create_measurement(), archived=True)
    lab.create_measurement(instruments=[lab.create_instrument("meter"), lab.calibrator])
    lab.create_draft()
    around = lab.create_measurement(started_at=after(-60))
    lab.add_reading(around, start=after(60), duration=300, levels={"LAeq": 35, "LAmax": 45})
    assert "meter_shared" not in codes_of(own) | codes_of(around)


def test_a_measurement_without_timed_readings_counts_from_start_to_end(lab):
    impact = lab.change(field_test(lab), started_at=after(-60), ended_at=after(60))
    noise = lab.create_measurement()
    assert "meter_shared" in codes_of(impact) & codes_of(noise)


def test_a_rating_of_others_levels_uses_no_meter(lab):
    rating = from_spectra(lab, "bare_floor", OTHERS_DATA, levels=REFERENCE_FLOORS["heavy"])
    rating = lab.change(rating, started_at=after(-60), ended_at=after(60))
    noise = lab.create_measurement()
    assert rating.visits.filter(instruments=lab.meter).exists()
    assert "meter_shared" not in codes_of(rating) | codes_of(noise)
