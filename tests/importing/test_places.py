"""Tables that name their rows' places, and the visits and periods that follow the readings."""

from datetime import timedelta

import numpy as np
import pytest
from django.core.files.storage import default_storage

from labsite.importing.proposal import candidates
from labsite.importing.services.file_import import plan_of
from labsite.measurements.models import MeterFile
from labsite.methods.checks.imported import import_findings
from labsite.methods.registry import fieldwork_of
from labsite.operations.demo.block import traffic_rows
from labsite.projects.models import Point, Room
from labsite.projects.services.points import save_point
from labsite.projects.services.rooms import save_room
from tests.block import FIRST_DAY, as_table, create_block
from tests.factories import NOON, browser_of
from tests.importing.test_importing import confirm, page_of, rows
from tests.meterfiles import samples
from tests.methods.test_impact import field_test
from tests.reading import page_text


def two_flats(lab, furnished=True, **values):
    """A bedroom with two points in each, and a kitchen with one in the first."""
    project = lab.create_project()
    for unit, name, count in (("1", "Спальня", 2), ("1", "Кухня", 1), ("2", "Спальня", 2)):
        facts = {"unit": unit, "name": name, "furnished": furnished}
        room = save_room(lab.engineer, Room(project=project), facts)
        for number in range(1, count + 1):
            point = Point(project=project, name=f"кв. {unit}, {name}, т. {number}")
            save_point(lab.engineer, point, {"in_room": room})
    return lab.create_draft(project, **values)


def places(measurement):
    return [
        (row.point.name if row.point else f"{row.room.unit} {row.room.name}", row.period, row.role)
        for row in rows(measurement)
    ]


def text_of(lab, measurement):
    return page_text(browser_of(lab.engineer).get(page_of(measurement)))


def visits_of(measurement):
    return [(each.local_start, each.calibration_before) for each in measurement.visits.all()]


def test_the_block_takes_one_drop_and_one_click(lab):
    block = create_block(lab)
    points = [point for (unit, *_rest), point in block.points.items() if unit.isdigit()]
    other_meter = [lab.create_instrument("meter", serial="7")]
    measurement = lab.create_draft(block.project, points=points, instruments=other_meter)
    table = as_table(traffic_rows(FIRST_DAY))
    lab.upload(measurement, table)
    response = browser_of(lab.engineer).get(page_of(measurement))
    assert b"<select" not in response.content.partition(b'id="upload"')[2].partition(b"</main")[0]
    assert "found their place: 432" in page_text(response)
    assert "“night”, which will be added" in page_text(response)
    confirm(lab, measurement)
    assert places(measurement) == [
        (block.points[row.unit, row.room, row.point].name, row.period, "source")
        for row in traffic_rows(FIRST_DAY)
    ]
    assert visits_of(measurement) == [
        ("10.03.2025 12:00", 94),
        *((f"{day}.03.2025 15:05", None) for day in (11, 12, 13)),
    ]
    lab.upload(measurement, table.replace("\t", ";"))
    assert "passed over: 432" in text_of(lab, measurement)


def test_merged_cells_are_carried_down_and_a_background_goes_to_its_room(lab):
    measurement = two_flats(lab)
    table = """Flat;Room;Point No.;Type;Period;LAeq
flat 1;спальня;1;;day;41
;;;;;42
;;T2;;night;43
;;;background;;30
;Кухня;;;day;44
2;Спальня;фон;;;31
;;2;;;45
;;Среднее;;;45"""
    lab.upload(measurement, table)
    confirm(lab, measurement)
    assert places(measurement) == [
        *[("кв. 1, Спальня, т. 1", "day", "source")] * 2,
        ("кв. 1, Спальня, т. 2", "night", "source"),
        ("1 Спальня", "night", "background"),
        ("кв. 1, Кухня, т. 1", "day", "source"),
        ("2 Спальня", "day", "background"),
        ("кв. 2, Спальня, т. 2", "day", "source"),
    ]


def test_rows_that_fit_no_place_or_two_are_listed_with_the_reason(lab):
    measurement = two_flats(lab)
    lines = ["Помещение;Точка;LAeq", *["Кухня;1;40"] * 12, *["Спальня;1;41"] * 2, "Кухня;2;42"]
    lab.upload(measurement, "\n".join([*lines, "Чулан;1;43"]))
    text = page_text(confirm(lab, measurement))
    for reason in ("Several points fit", "table: 14, 15.", "no such point", "such a flat or room"):
        assert reason in text
    assert not rows(measurement)
    point = measurement.points.last()
    confirm(lab, measurement, f"{point.pk}-day/source", "", "", "on")
    assert [row.levels["LAeq"] for row in rows(measurement) if row.point == point] == [41, 41]
    assert len(rows(measurement)) == 14


def test_a_table_past_the_limit_is_refused_and_is_no_history(lab, monkeypatch):
    monkeypatch.setattr(candidates, "MOST_PLACED_ROWS", 1100)
    measurement = two_flats(lab)
    lines = [f"Кухня;10.03.2025 12:{n // 60:02}:{n % 60:02};1;40" for n in range(1101)]
    lab.upload(measurement, "\n".join(["Помещение;Начало;Длительность, с;LAeq", *lines]))
    assert "over 1100 readings" in text_of(lab, measurement).replace(",", "")


def test_several_decays_become_several_rows(lab):
    measurement = two_flats(lab, furnished=False)
    table = "Время реверберации, с\nКвартира;Помещение;250;500;1000\n1;Спальня;1;1,2;1\n;;1;1,4;1"
    lab.upload(measurement, table)
    confirm(lab, measurement)
    assert places(measurement) == [("1 Спальня", "day", "reverberation")] * 2
    assert [row.octaves["500"] for row in rows(measurement)] == [1.2, 1.4]


def test_a_file_left_waiting_by_the_first_release_still_opens(lab):
    measurement = field_test(lab)
    file = lab.upload(measurement, samples.larson_davis_decays(900))
    with file.arrays.open("rb") as stream, np.load(stream) as arrays:
        old = {name: arrays[name] for name in arrays if name != "decays"}
    with default_storage.open(MeterFile.objects.get().arrays.name, "wb") as stream:
        np.savez(stream, **old)
    assert [each.values["thirds"]["500"] for each in plan_of(measurement).offers] == [0.9]


def test_readings_in_order_end_each_room_with_its_background(lab):
    measurement = two_flats(lab)
    levels = [30, *[40] * 6, *[41] * 3, 31, *[42] * 6, 32]
    lines = (f"10.03.2025 12:{3 * n:02};60;{level}" for n, level in enumerate(levels))
    lab.upload(measurement, "\n".join(["Начало;Длительность, с;LAeq", *lines]))
    form = browser_of(lab.engineer).get(f"{page_of(measurement)}?in-order").context["form"]
    chosen = [field.initial for field in form]
    backgrounds = [(n, key[0] == "r") for n, key in enumerate(chosen) if "background" in key]
    assert backgrounds == [(0, True), (10, False), (17, True)]


def night(*starts):
    return "\n".join(["Помещение;Начало;LAeq", *(f"Кухня;{start};30" for start in starts)])


def test_an_unused_visit_moves_and_the_nights_next_source_joins_it(lab):
    lift = two_flats(lab)
    lab.upload(lift, night("12.03.2025 23:30", "13.03.2025 00:10"))
    assert "check that they are of this day" in text_of(lab, lift)
    confirm(lab, lift)
    lift.refresh_from_db()
    assert (visits_of(lift), lift.setup["periods"]) == ([("12.03.2025 23:30", 94)], ["night"])

    fan = lab.create_draft(lift.project, started_at=NOON + timedelta(days=9))
    lab.upload(fan, night("13.03.2025 01:00", "13.03.2025 23:30"))
    assert "join the project's visit of 12.03.2025 23:30" in text_of(lab, fan)
    confirm(lab, fan)
    assert fan.visits.first() == lift.visits.get()
    assert [start for start, _level in visits_of(fan)] == ["12.03.2025 23:30", "13.03.2025 23:30"]


@pytest.mark.parametrize("start", ["10.03.2025 11:00", "11.03.2025 10:00"])
def test_a_shared_visit_is_never_moved_and_serves_no_other_day(lab, start):
    first = two_flats(lab)
    second = lab.create_draft(first.project)
    lab.change(second, visits=list(first.visits.all()))
    lab.upload(second, night(start))
    confirm(lab, second)
    assert (visits_of(first), visits_of(second)) == ([("10.03.2025 12:00", 94)], [(start, None)])


def test_the_source_with_its_background_is_the_source(lab):
    measurement = two_flats(lab)
    table = "Кв.;Помещение;Тип;LAeq\n1;Кухня;Источник + фон;45\n;;;46\n;;Фон;30"
    lab.upload(measurement, table)
    confirm(lab, measurement)
    assert [(row.role, row.levels["LAeq"]) for row in rows(measurement)] == [
        ("source", 45),
        ("source", 46),
        ("background", 30),
    ]


def test_a_period_in_hours_is_read_and_an_unknown_one_is_asked_about(lab):
    measurement = two_flats(lab)
    table = "Кв.;Помещение;Период;LAeq\n1;Кухня;с 23:00 до 07:00;45\n1;Кухня;с 7 до 23 ч;46"
    lab.upload(measurement, table)
    assert [each.destination.sheet.period for each in plan_of(measurement).offers] == [
        "night",
        "day",
    ]
    by_day = lab.create_draft(measurement.project)
    lab.upload(by_day, "Кв.;Помещение;Период;LAeq\n1;Кухня;тёмное время;45")
    assert "The period “тёмное время” is not understood." in text_of(lab, by_day)
    assert plan_of(by_day).offers[0].destination is None


def test_a_corrected_fast_maximum_is_still_known_to_be_fast(lab):
    measurement = two_flats(lab, setup={"character": "fluctuating"})
    table = "Кв.;Помещение;Начало;LAeq;LAFmax\n1;Кухня;10.03.2025 12:05;45;"
    for maximum in ("60", "62"):
        lab.upload(measurement, table + maximum)
        confirm(lab, measurement)
    assert [row.levels["LAmax"] for row in rows(measurement)] == [62]
    assert "fast_maximum" in [each.code for each in import_findings(fieldwork_of(measurement))]
