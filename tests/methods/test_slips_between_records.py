"""Slips that lie between a measurement and the rooms, limits and visits that it shares."""

from datetime import date, timedelta

import pytest
from django.core.exceptions import ValidationError

from labsite.core.errors import Conflict
from labsite.measurements.models import Measurement
from labsite.projects.services.projects import save_project
from labsite.projects.services.rooms import save_room
from labsite.references.services.confirmation import save_reference
from tests.factories import NOON, codes_of
from tests.importing.test_importing import confirm
from tests.measurements.test_rooms_and_visits import DAY, visit
from tests.methods.test_floors import airborne_test_beside, impact_test

LAST_YEAR = (date(2024, 1, 1), date(2024, 12, 31))
LEVELS = {"LAeq": 30, "LAmax": 35}


def test_a_tested_room_that_turns_out_to_be_another_stops_approval(lab):
    impact = impact_test(lab)
    save_room(lab.engineer, impact.receiving_room, {"unit": "8"})
    protocol = lab.submit(Measurement.objects.get(), "ru")
    save_room(lab.engineer, impact.receiving_room, {"unit": "9"})
    with pytest.raises(Conflict, match="flat 8, Спальня, Flat or office: 8 → 9"):
        lab.approve(protocol)
    save_room(lab.engineer, impact.receiving_room, {"unit": "8"})
    assert lab.approve(protocol).number  # though the manager reads English


def test_no_floor_lies_between_two_sections(lab):
    impact = impact_test(lab)
    save_room(lab.engineer, impact.source_room, {"section": "1"})
    assert codes_of(Measurement.objects.get()) == set()
    save_room(lab.engineer, impact.receiving_room, {"section": "2"})
    assert codes_of(Measurement.objects.get()) == {"rooms_apart.sections"}


def test_borrowed_rows_answer_to_the_instruments_and_calibration_of_their_own_test(lab):
    impact = impact_test(lab)
    airborne = airborne_test_beside(lab, impact)
    lapsed = lab.create_instrument("meter", valid=LAST_YEAR)
    impact = lab.change(impact, instruments=[lapsed, lab.calibrator])
    assert codes_of(airborne) == {"room_borrowed.instrument"}
    lab.change(impact, instruments=[lab.meter, lab.calibrator], calibration_after=97)
    assert codes_of(airborne) == {"room_borrowed.drift"}


def test_a_ward_is_not_judged_as_a_flat_for_want_of_its_limit_in_one_period(lab):
    measurement = lab.create_measurement(limits=[lab.create_limit()])
    room = measurement.points.get().in_room
    for place, is_raised in (("Палаты", True), ("Комнаты", False)):
        save_room(lab.engineer, room, {"limits": [lab.create_limit(place=place, period="night")]})
        assert ("limit_of_another_place" in codes_of(measurement)) == is_raised


def test_editing_a_limit_cannot_give_a_room_two_for_one_period(lab):
    room = lab.create_point(lab.create_project()).in_room
    day, night = lab.create_limit(), lab.create_limit(period="night")
    save_room(lab.engineer, room, {"limits": [day, night]})
    with pytest.raises(ValidationError, match="two limits for one period"):
        save_reference(lab.engineer, night, {"period": "day"})


def test_a_background_with_no_time_may_be_of_any_calibrated_visit(lab):
    measurement = lab.create_measurement()
    lapsed = lab.create_instrument("meter", valid=LAST_YEAR)
    second = visit(lab, measurement.project, 1, instruments=[lapsed, lab.calibrator])
    measurement = lab.change(measurement, visits=[measurement.visits.get(), second])
    assert "verification_invalid.no_certificate" not in codes_of(measurement)
    lab.add_reading(measurement, role="background", levels=LEVELS)
    assert "verification_invalid.no_certificate" in codes_of(measurement)


@pytest.mark.parametrize(("hours", "is_raised"), [(12.1, False), (22, True)])
def test_a_pause_counts_from_another_measurements_last_reading(lab, hours, is_raised):
    first = lab.create_measurement()  # until 12:15
    second = lab.create_draft(first.project, visits=list(first.visits.all()))
    lab.add_reading(second, start=NOON + timedelta(hours=hours), duration=300, levels=LEVELS)
    assert ("long_pause" in codes_of(second)) == is_raised


def test_a_shared_visits_calibration_is_not_taken_to_another_day(lab):
    first = lab.create_draft()
    second = lab.create_draft(first.project, visits=list(first.visits.all()))
    second = lab.change(second, started_at=NOON + 3 * DAY, calibration_before=94.0)
    moved = second.visits.get()
    assert (moved.calibration_before, moved.calibration_after) == (94.0, None)
    assert first.visits.get().calibration_after == 94.2


def test_times_converted_to_a_zone_that_was_then_corrected(lab):
    """18:10 UTC is 21:10 in Moscow, but ten past midnight in Omsk."""
    measurement = lab.create_draft()
    lab.upload(measurement, "Start,Duration (s),LAeq,LASmax\n2025-03-10T18:10:00Z,300,35,45\n")
    confirm(lab, measurement)
    for zone, is_raised in (("Europe/Kirov", False), ("Asia/Omsk", True)):
        save_project(lab.engineer, measurement.project, {"time_zone": zone})
        assert ("zone_changed" in codes_of(Measurement.objects.get())) == is_raised
