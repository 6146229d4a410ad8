"""What stored instruments and the weather bring to a noise result."""

from datetime import timedelta

import pytest
from django.core.exceptions import ValidationError

from labsite.entry.services.visits import add_visit
from labsite.instruments.services import save_instrument
from labsite.measurements.models import Measurement
from labsite.methods.evaluation import evaluate
from labsite.references.services.confirmation import confirm
from protocols.services.sign_off import approve
from tests.entry.details import details_of
from tests.factories import NOON, browser_of, codes_of
from tests.instruments.test_range_and_errors import COLD, WINDSCREEN
from tests.reading import page_text
from tests.services.processes import PASSWORD

DAMP = {"name": "Сырость", "error": 0.1, "condition": "humidity", "lowest": 80}
SOURCE = "weather_source_missing"


def equip(lab, **values):
    save_instrument(lab.engineer, lab.meter, values)


def rated(measurement, point=0):
    return evaluate(Measurement.objects.get(pk=measurement.pk)).result.points[point].periods[0]


def test_the_laboratorys_sheet_from_stored_records(lab):
    equip(lab, stated_error=0.7, additional_errors=[COLD | {"error": 0.7}, WINDSCREEN, DAMP])
    profile = confirm(lab.manager, lab.create_profile(error_sum="pressures"))
    weather = {"temperature": -5, "humidity": 85, "windscreen": True}
    measurement = lab.create_measurement(profile=profile, **weather)
    result = rated(measurement)
    assert (result.combined_error, result.quantities["LAeq"].u_b) == (0.996, 0.575)

    path = f"{measurement.get_absolute_url()}working/?path=points/0/periods/0/quantities/LAeq/u_b"
    working = page_text(browser_of(lab.engineer).get(path))
    assert all(each in working for each in ("0.7 (Холод)", "0.2 (Ветрозащита)", "0.1 (Сырость)"))

    lab.change(measurement, temperature=20, humidity=40, windscreen=False)
    assert rated(measurement).combined_error == 0.7


def test_the_worst_visit_of_a_point_stands_for_all(lab):
    equip(lab, stated_error=1.2, additional_errors=[COLD, WINDSCREEN])
    project = lab.create_project()
    once, twice = lab.create_point(project), lab.create_point(project)
    measurement = lab.create_measurement(project, temperature=20, windscreen=True)
    later = NOON + timedelta(days=1)
    narrow = lab.create_instrument("microphone", lowest_level=40)
    tools = [lab.meter, lab.calibrator, narrow]
    values = {"started_at": later, "temperature": -5, "instruments": tools}
    add_visit(lab.engineer, measurement, values)
    lab.add_reading(measurement, point=twice, start=later, levels={"LAeq": 35, "LAmax": 45})
    first, second = (rated(measurement, place) for place, _point in enumerate([once, twice]))
    assert (first.combined_error, second.combined_error) == (1.217, 1.3)  # √1.48, √1.69
    assert [each.quantities["LAeq"].below_range for each in (first, second)] == [False, True]


def test_of_two_meters_the_worse_counts_with_the_calibrators_errors(lab):
    equip(lab, stated_error=1)
    always = [{"name": "Кабель", "error": 1.2}]
    other = lab.create_instrument("meter", stated_error=0.4, additional_errors=always)
    calibrator = lab.create_instrument("calibrator", additional_errors=[always[0] | {"error": 0.3}])
    measurement = lab.create_measurement(instruments=[lab.meter, other, calibrator])
    assert rated(measurement).combined_error == 1.3  # √(0.16 + 1.44 + 0.09)


def test_an_error_that_cannot_be_ruled_out_is_counted_with_a_note(lab):
    equip(lab, stated_error=1.2, additional_errors=[COLD])
    measurement = lab.create_measurement()
    assert rated(measurement).combined_error == 1.3
    assert "error_assumed" in codes_of(measurement)
    assert "error_assumed" not in codes_of(lab.change(measurement, temperature=20))


def test_pressures_need_the_meters_own_error(lab):
    profile = confirm(lab.manager, lab.create_profile(error_sum="pressures"))
    measurement = lab.create_measurement(profile=profile)
    with pytest.raises(ValidationError, match="needs the meter's own error"):
        lab.submit(measurement)
    equip(lab, stated_error=0.7)
    assert evaluate(measurement).can_be_submitted


def test_a_reading_above_the_meters_range_stops_submission(lab):
    equip(lab, highest_level=44)
    assert {each.key for each in evaluate(lab.create_measurement()).blocks} == {"above_range"}


@pytest.mark.parametrize(
    "edit",
    [
        {"lowest_level": 40},
        {"lowest_band_level": 13},
        {"highest_level": 139},
        {"additional_errors": [WINDSCREEN]},  # though no windscreen was on
    ],
)
def test_an_edit_after_submission_stops_approval_and_leaves_the_result(lab, edit):
    protocol = lab.submit()
    before = rated(protocol.measurement)
    equip(lab, **edit)
    assert rated(protocol.measurement) == before
    with pytest.raises(ValidationError, match=str(lab.meter)):
        approve(lab.manager, protocol, PASSWORD)


def test_an_inventory_number_entered_after_submission_does_not_stop_approval(lab):
    protocol = lab.submit()
    equip(lab, inventory_number="И-5")
    assert approve(lab.manager, protocol, PASSWORD).number


def test_auxiliary_instruments_change_nothing_but_need_their_certificates(lab):
    measurement = lab.create_measurement()
    before = evaluate(measurement)
    tools = [
        lab.create_instrument(kind, accuracy_class=2) for kind in ("stopwatch", "range_finder")
    ]
    lab.change(measurement, instruments=[lab.meter, lab.calibrator, *tools])
    after = evaluate(measurement)
    assert (after.result, after.findings) == (before.result, before.findings)
    unverified = lab.create_instrument("stopwatch", valid=None)
    lab.change(measurement, instruments=[lab.meter, lab.calibrator, unverified])
    assert "verification_invalid.no_certificate" in codes_of(measurement)


def test_weather_needs_a_meter_or_a_source(lab):
    measurement = lab.create_measurement()
    assert SOURCE not in codes_of(measurement)
    assert SOURCE in codes_of(lab.change(measurement, humidity=40))
    assert SOURCE not in codes_of(lab.change(measurement, weather_source="Метеостанция"))
    tools = [lab.meter, lab.calibrator, lab.create_instrument("weather_meter")]
    assert SOURCE not in codes_of(lab.change(measurement, weather_source="", instruments=tools))


def test_a_missing_source_is_asked_for_and_told_to_the_approver_and_stops_nothing(lab):
    measurement, browser = lab.create_measurement(temperature=20), browser_of(lab.manager)
    assert "weather_source" in browser.get(details_of(measurement)).context["form"].asked_now
    protocol = lab.submit(measurement)
    told = "neither a weather meter nor a source"
    assert told in page_text(browser.get(protocol.get_absolute_url()))
    assert approve(lab.manager, protocol, PASSWORD).number
