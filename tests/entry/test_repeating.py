from labsite.entry.services.copies import repeat_measurement


def test_a_repeat_has_the_same_points_instruments_and_limits_and_nothing_observed(lab):
    original = lab.issue(
        lab.create_measurement(limits=[lab.create_limit()], humidity=40)
    ).measurement
    repeat = repeat_measurement(lab.manager, original)
    for name in ("points", "limits"):
        assert list(getattr(repeat, name).all()) == list(getattr(original, name).all()) != []
    assert (repeat.setup, repeat.locked) == (original.setup, False)
    assert repeat.instruments == original.instruments != []
    assert repeat.staff == [lab.manager]
    assert (repeat.readings.count(), repeat.humidity, repeat.calibration_after) == (0, None, None)


def test_a_repeated_power_test_keeps_nominal_temperatures_but_not_actual_ones(lab):
    mode = {"indoor_air_nominal": 27, "indoor_air": 26.5}
    original = lab.create_draft(method="sound_power", setup={"mode_1": mode, "air_speed": 1})
    setup = repeat_measurement(lab.engineer, original).setup
    assert (setup["mode_1"]["indoor_air_nominal"], setup["mode_1"]["indoor_air"]) == (27, None)
    assert setup["air_speed"] is None
