from datetime import timedelta

import pytest
from django.db import connection
from django.template.loader import render_to_string
from django.test.utils import CaptureQueriesContext

from calculations.agreement import disagree
from calculations.findings import Finding
from labsite.entry.services.readings import save_reading
from labsite.importing.services.file_import import import_readings, plan_of
from labsite.methods.evaluation import evaluate
from labsite.methods.registry import all_methods, method_of
from labsite.methods.wording.remarks import remarks_on
from protocols.printing.printout import Printout
from tests.calculations.test_power import flat
from tests.entry.test_cells import edit, send
from tests.factories import NOON
from tests.methods.test_impact import THIRDS, field_test
from tests.methods.test_power import unit_test
from tests.reading import page_text

NOTED, DIFFER = "readings_left_out.excluded", "readings_set_aside.differ"
REMOVALS = [{"excluded": True}, {"archived": True}, {"levels": {}}]


def found(measurement):
    return [each.key for each in evaluate(measurement).findings if "readings_" in each.code[:9]]


def add(lab, measurement, level, minute, then=None, **values):
    usual = {"start": NOON + timedelta(minutes=minute), "duration": 300}
    levels = {"LAeq": level, "LAmax": level + 10}
    row = lab.add_reading(measurement, **{"levels": levels, **usual, **values})
    return save_reading(lab.engineer, row, then) if then else row


def at_36(lab, **values):
    measurement = lab.create_draft(limits=[lab.create_limit()], **values)
    for minute in (0, 5, 10):
        add(lab, measurement, 36, minute)
    return measurement


def shown(measurement):
    return page_text(
        render_to_string("protocols/sign_off/removed_figures.html", {"record": measurement})
    )


@pytest.mark.both_databases
@pytest.mark.parametrize(
    ("removal", "fate"),
    list(
        zip(
            REMOVALS,
            ["marked as not used", "deleted from the record", "figures erased"],
            strict=True,
        )
    ),
)
def test_louder_readings_set_aside_are_printed_with_the_reason(lab, removal, fate):
    measurement = at_36(lab)
    for row in [add(lab, measurement, 48, minute) for minute in (15, 20, 25)]:
        save_reading(lab.engineer, row, removal)
    assert evaluate(measurement).missing_reasons == [DIFFER]
    measurement = lab.change(measurement, reasons={DIFFER: "A neighbour drilled"})
    text = page_text(Printout.of(lab.submit(measurement, "en")).html())
    assert f"№ 6 (source, {fate}): LAeq 48.0; LAmax 58.0. Reason: A neighbour drilled" in text
    assert text.count("LAeq 48.0") == 3


@pytest.mark.parametrize("removal", REMOVALS)
@pytest.mark.parametrize(
    ("level", "values", "key"),
    [
        (37, {}, NOTED),
        (33, {}, NOTED),
        (32.9, {}, DIFFER),
        (39.1, {}, DIFFER),
        (90, {"overload": True}, NOTED),
    ],
)
def test_it_is_a_deviation_only_if_it_matters(lab, removal, level, values, key):
    measurement = at_36(lab)
    add(lab, measurement, level, 15, removal, **values)
    assert found(measurement) == [key]
    assert evaluate(measurement).can_be_submitted == (key == NOTED)
    texts = map(str, remarks_on(evaluate(measurement).findings, method_of(measurement)))
    assert f"LAeq {level:.1f}" in " ".join(texts)


@pytest.mark.parametrize(
    ("aside", "is_rated", "expected"),
    [
        ([{"LAeq": 38.5}], True, False),  # 10 lg ((3 + 1.78) / 4) = 0.8 dB
        ([{"LAeq": 38.5}] * 3, True, True),  # 10 lg ((1 + 1.78) / 2) = 1.4 dB
        ([{"LAeq": 38.5}] * 3, False, False),
        ([{"63": 56, "125": 47}], True, False),  # 1.5 dB on average
        ([{"63": 56.1, "125": 47}], True, True),
        ([{"63": 46, "125": 46}], True, True),
    ],
)
def test_the_margins(aside, is_rated, expected):
    assert disagree(aside, [{"LAeq": 36, "63": 50, "125": 50}] * 3, is_rated=is_rated) == expected


def test_a_background_set_aside(lab):
    measurement = at_36(lab)
    add(lab, measurement, 20, 15, role="background", excluded=True)
    assert found(measurement) == ["readings_set_aside.all"]
    add(lab, measurement, 32, 20, role="background")
    assert found(measurement) == [DIFFER]


def test_a_night_set_aside_in_favour_of_the_days_readings(lab):
    setup = {"character": "fluctuating", "round_the_clock": True, "periods": ["day", "night"]}
    measurement = at_36(lab, setup=setup)
    add(lab, measurement, 36, 720, period="night", excluded=True)
    assert found(measurement) == ["readings_set_aside.all"]
    unticked = lab.change(measurement, setup=setup | {"periods": ["day"]})
    assert found(unticked) == ["readings_set_aside.not_chosen"]


@pytest.mark.parametrize(
    ("level", "key"), [(48, "readings_set_aside.not_chosen"), (30, "readings_left_out.not_chosen")]
)
def test_an_unticked_point(lab, level, key):
    project = lab.create_project()
    first, second = lab.create_point(project), lab.create_point(project)
    measurement = at_36(lab, project=project)
    add(lab, measurement, level, 15, point=second)
    measurement = lab.change(measurement, points=[first])
    assert found(measurement) == [key]
    remarks = remarks_on(evaluate(measurement).findings, method_of(measurement))
    (text,) = (str(each) for each in remarks if each.key == key)
    assert text.startswith("Точка 2")
    assert f"LAeq {level}.0" in text


@pytest.mark.parametrize("removal", [{"archived": True}, {"levels": {}, "start": None}])
@pytest.mark.parametrize("minute", [15, 20])
def test_a_reading_moved_to_its_own_point_is_not_set_aside(lab, removal, minute):
    project = lab.create_project()
    _first, second = lab.create_point(project), lab.create_point(project)
    measurement = at_36(lab, project=project)
    add(lab, measurement, 48, 15, removal)
    add(lab, measurement, 48, minute, point=second)
    assert found(measurement) == []


def test_a_row_cleared_cell_by_cell_counts_and_a_stray_figure_does_not(lab):
    measurement = at_36(lab)
    add(lab, measurement, 48, 15)
    send(lab, measurement, edit("levels.LAeq", "3", position=5))
    send(lab, measurement, edit("levels.LAeq", "", was="3", position=5))
    assert found(measurement) == []
    send(lab, measurement, edit("levels.LAeq", "", was="48", position=4))
    send(lab, measurement, edit("levels.LAmax", "", was="58", position=4))
    assert found(measurement) == [DIFFER]


def test_events_are_compared_by_the_level_that_they_make(lab):
    setup = {"character": "intermittent", "from_events": True}
    reading = {"events": [70, 70], "levels": {"LAmax": 65}}
    measurement = lab.create_measurement(setup=setup, reading=reading)
    row = add(lab, measurement, 55, 15, events=[73], excluded=True)
    assert found(measurement) == [NOTED]
    save_reading(lab.engineer, row, {"events": [80, 70.5]})
    remarks = remarks_on(evaluate(measurement).findings, method_of(measurement))
    assert any(each.key == DIFFER and "LAE 80.0; 70.5" in str(each) for each in remarks)


def test_impact_sound_and_sound_power_too(lab):
    impact = field_test(lab)
    lab.add_reading(impact, thirds=dict.fromkeys(THIRDS, 70), excluded=True)
    power = unit_test(lab, {"mode_1_pressure": flat(50)}, given="hemisphere", radius=2, K2=0)
    row = lab.add_reading(power, role="mode_1_pressure", octaves=flat(60))
    save_reading(lab.engineer, row, {"archived": True})
    assert found(impact) == found(power) == [DIFFER]
    texts = " ".join(map(str, remarks_on(evaluate(impact).findings, method_of(impact))))
    assert "100–3150\N{NO-BREAK SPACE}Hz: 70.0; 70.0;" in texts


def test_a_stored_finding_with_only_a_count_still_reads():
    old = Finding(code="readings_left_out", cause="excluded", severity="note", values={"count": 2})
    (remark,) = remarks_on([old], all_methods()["noise"])
    assert str(remark) == "Readings that were recorded but set aside: 2."


def test_the_log_is_read_only_for_emptied_rows_and_once(lab):
    def reads_of_the_log():
        with CaptureQueriesContext(connection) as queries:
            evaluate(measurement)
        return sum("audit_change" in query["sql"] for query in queries)

    measurement = at_36(lab)
    assert reads_of_the_log() == 0
    for minute in (15, 20, 25):
        add(lab, measurement, 48, minute, {"levels": {}})
    assert reads_of_the_log() == 1


@pytest.mark.both_databases
def test_the_approver_sees_what_was_overwritten_or_removed(lab):
    measurement = at_36(lab)
    add(lab, measurement, 36, 15, {"duration": 200, "levels": {"LAeq": 36, "LAmax": 46}}, levels={})
    assert shown(measurement) == ""
    add(lab, measurement, 48, 20, {"levels": {"LAeq": 36, "LAmax": 58}})
    add(lab, measurement, 49, 25, {"levels": {}})
    add(lab, measurement, 50, 30, {"archived": True})
    text = shown(lab.change(measurement, calibration_after=94.1))
    assert "№ 5 LAeq: 48 → 36 " in text
    assert "№ 6 LAeq: 49 → —; LAmax: 59 → —" in text
    assert "№ 7 · deleted from the record LAeq: 50 → —" in text
    assert "Calibration after, dB: 94.2 → 94.1" in text


def test_an_imported_figure_that_was_overwritten_is_marked(lab):
    draft = lab.create_draft()
    lab.upload(draft, "LAeq;LAmax\n48;58")
    (offer,) = plan_of(draft).offers
    (row,) = import_readings(lab.engineer, draft, {offer.candidate.key: offer.options[0].key})
    assert shown(draft) == ""
    save_reading(lab.engineer, row, {"levels": {"LAeq": 36, "LAmax": 58}})
    assert "imported from a file LAeq: 48 → 36" in shown(draft)


def test_the_list_stays_short_with_the_largest_change_first(lab, django_assert_max_num_queries):
    measurement = lab.create_draft()
    for index in range(12):
        add(lab, measurement, 37 + index, 5 * index, {"levels": {"LAeq": 36, "LAmax": 47 + index}})
    with django_assert_max_num_queries(7):
        text = shown(measurement)
    assert text.count("→") == 8
    assert text.index("48 → 36") < text.index("41 → 36")
    assert "Other rows that were changed: 4." in text


def test_a_spectrum_with_gaps_names_each_band(lab):
    impact = field_test(lab)
    lab.add_reading(impact, thirds={"100": 60, "500": 61}, excluded=True)
    texts = " ".join(map(str, remarks_on(evaluate(impact).findings, method_of(impact))))
    assert "100 Hz: 60.0; 500 Hz: 61.0." in page_text(texts)
