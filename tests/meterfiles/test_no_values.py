"""Constants that meters write where they have no value."""

import pytest

from labsite.meterfiles.messages import UnreadableError
from labsite.meterfiles.tables.left_out import Reason
from tests.meterfiles.samples import read, readings

BANDS = "LAeq 31.5 Hz;LAeq 63 Hz;LAeq 125 Hz;LAeq 250 Hz"


@pytest.mark.parametrize("mark", ["-20.0", "-1.0", "-50.0", "-88.8", "-120.0", "999.9", "-327.68"])
def test_a_row_of_marks_is_left_out_and_the_mark_is_named(mark):
    export, warnings = read(f"LAeq;LAFmax\n52.0;61.0\n{mark};{mark}\n53.0;60.0")
    assert [each.levels["LAeq"] for each in export.series] == [52, 53]
    assert [(each.reason, each.spans) for each in export.left_out] == [(Reason.EMPTY, ((3, 3),))]
    assert f"{mark.replace('-', '−')} is taken for the meter's mark for no value" in warnings


def test_one_marked_level_leaves_the_rest_of_its_row():
    assert readings("LAeq;LAFmax\n52.0;-20.0")[0].levels == {"LAeq": 52}


def test_a_spectrum_of_one_negative_figure_is_no_spectrum():
    export, warnings = read(f"{BANDS}\n-19.5;-3.0;20.1;31.0\n-20;-20;-20;-20\n-20.0;1.5;21.0;30.0")
    assert [each.octaves["31.5"] for each in export.series] == [-19.5, -20]
    assert "−20.0 is taken" in warnings


def test_the_mark_of_the_levels_is_blanked_in_single_bands_and_real_ones_stay():
    (reading,) = readings(f"LAeq;{BANDS}\n30.2;-20.0;-3.5;20.1;31.0\n" + ";".join(["-20.0"] * 5))
    assert reading.octaves == {"63": -3.5, "125": 20.1, "250": 31}


def test_bands_that_the_meter_never_measured_hold_the_mark_in_every_row():
    found = readings("\n".join([BANDS, *(f"-20.0;-20.0;2{n}.1;31.0" for n in range(3))]))
    assert found[0].octaves == {"125": 20.1, "250": 31}


def test_real_levels_below_zero_stay():
    export, warnings = read(f"LAeq;{BANDS}\n-2.0;-20.0;-12.0;-5.0;11\n-1.4;-20.0;-11.0;-5.0;12")
    assert [(e.levels["LAeq"], e.octaves["31.5"]) for e in export.series] == [
        (-2, -20),
        (-1.4, -20),
    ]
    assert "no value" not in warnings


def test_a_slip_of_the_finger_is_still_refused():
    with pytest.raises(UnreadableError, match="“452” is not a level"):
        read("LAeq\n45.1\n452")
