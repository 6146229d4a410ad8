from datetime import date
from zoneinfo import ZoneInfo

import pytest

from tests.meterfiles.samples import read, readings

MOSCOW = ZoneInfo("Europe/Moscow")


def table(heading, *stamps):
    return "\n".join([f"{heading};LAeq", *(f"{s};{40 + n}" for n, s in enumerate(stamps))])


@pytest.mark.parametrize(
    ("heading", "stamp"),
    [
        *(
            ("Time", f"2026-03-10{clock}")
            for clock in ("T20:30:00Z", " 20:30 UTC", "T15:30-05:00", " 22:30:00.000+0200")
        ),
        ("Time", "2026-03-11 01:30:00 GMT+5"),
        ("Time (UTC)", "2026-03-10 20:30:00"),
        ("Date;Time", "2026-03-10;20:30:00Z"),
        ("timestamp", "1773174600"),
        ("Time (s)", "1773174600"),
        ("timestamp", "1773174600000"),
    ],
)
def test_a_stamp_with_a_zone_is_put_on_the_sites_clock(heading, stamp):
    export, warnings = read(table(heading, stamp), MOSCOW)
    assert str(export.series.reading(0).start) == "2026-03-10 23:30:00"
    assert "to the site's zone, Europe/Moscow" in warnings


@pytest.mark.parametrize("stamp", ["2026-03-10 10:00:00+03:00", "10.03.2026 10:00-10:30"])
def test_the_sites_own_offset_and_a_span_of_time_change_nothing(stamp):
    export, warnings = read(table("Start", stamp), MOSCOW)
    assert (str(export.series.reading(0).start), warnings) == ("2026-03-10 10:00:00", "")


def test_a_change_of_the_clocks_is_no_gap():
    stamps = ("2026-03-29T00:59:58Z", "2026-03-29T00:59:59Z", "2026-03-29T01:00:00Z")
    export, warnings = read(table("Time", *stamps), ZoneInfo("Europe/Berlin"))
    found = [(str(each.start.time()), each.duration) for each in export.series]
    assert found == [("01:59:58", 1), ("01:59:59", 1), ("03:00:00", 1)]
    assert "gap" not in warnings


def test_times_that_run_back_over_midnight_are_put_in_order():
    found = readings(table("Time", "00:00:01", "00:00:00", "23:59:59"), date=date(2026, 3, 11))
    assert [(str(each.start), each.levels["LAeq"]) for each in found] == [
        ("2026-03-10 23:59:59", 42),
        ("2026-03-11 00:00:00", 41),
        ("2026-03-11 00:00:01", 40),
    ]


def test_an_end_at_midnight_may_be_a_bare_date():
    stamps = ("2026-03-10 23:50;2026-03-11", "2026-03-11;2026-03-11 00:05")
    assert [each.duration for each in readings(table("Start;End", *stamps))] == [600, 300]


def test_a_heading_may_give_the_interval_of_a_slow_log():
    content = table("Time", "2026-03-10 10:00", "2026-03-10 10:15").replace("LAeq", "LAeq,15min")
    assert [each.duration for each in readings(content)] == [900, 900]


def test_the_time_of_something_else_is_named_and_not_taken_for_the_start():
    export, warnings = read(table("Calibration time", "2026-03-10 10:00"))
    assert export.series.reading(0).start is None
    assert "Column A is left out (Calibration time)" in warnings


def test_a_log_that_was_sorted_by_something_else_is_put_in_order():
    found = readings(table("Time", *(f"2026-03-10 10:00:0{second}" for second in (2, 0, 3, 1))))
    assert [(e.levels["LAeq"], e.duration) for e in found] == [(41, 1), (43, 1), (40, 1), (42, 1)]


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (table("Date", "2026-03-10", "2026-03-11"), "dates but no times of day"),
        (table("Time (s)", 30, 45, 120), "Column A is left out (Time (s))"),
        (table("Time", *(f"10:00:0{s}" for s in (0, 1, 1, 2, 3, 4))), "and still count: 1."),
    ],
)
def test_time_that_cannot_be_used_is_mentioned(content, said):
    assert said in read(content)[1]


def test_a_spreadsheets_day_numbers_are_dates_under_any_heading_that_says_so():
    (reading,) = readings(table("meter_date;meter_time", "46091;10:00:00"))
    assert str(reading.start) == "2026-03-10 10:00:00"


def test_a_counter_beside_the_stamps_is_no_date():
    (reading,) = readings(table("Start;update_time", "2026-03-10 10:00;53248"))
    assert str(reading.start) == "2026-03-10 10:00:00"


@pytest.mark.parametrize(
    "heading",
    [
        *("Stamp", "Stamp of period", "Period start", "Start of interval", "DataTime", "t"),
        *("Time (Date hh:mm:ss.ms)", "Время, чч:мм", "Время, ч:мин", "Time [h:min:s]"),
        *("Local time", "Метка времени", "Начало интервала"),
    ],
)
def test_the_ordinary_headings_of_stamps_are_known(heading):
    export, _warnings = read(table(heading, "2026-03-17 09:00:00", "2026-03-17 09:00:01"))
    first = export.series.reading(0)
    assert (str(first.start), first.duration) == ("2026-03-17 09:00:00", 1)
    assert all(each.sure for each in export.read_as)


@pytest.mark.parametrize("heading", ["Period begins at", "Logger stamp", "Начало опыта"])
def test_stamps_are_found_under_a_heading_with_unknown_words(heading):
    (reading,) = readings(table(heading, "2026-03-17 09:00:00"))
    assert str(reading.start) == "2026-03-17 09:00:00"
