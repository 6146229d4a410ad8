"""Logs that are timed by a clock that runs from their start."""

import pytest

from labsite.meterfiles.messages import UnreadableError
from tests.meterfiles.samples import read, readings


def log(headings, *rows):
    return "\n".join([f"{headings};LAeq", *(f"{row};{40 + n}" for n, row in enumerate(rows))])


def lengths(content, **answers):
    return [each.duration for each in readings(content, **answers)]


def starts(content, **answers):
    return [
        e.start and e.start.strftime("%d %H:%M:%S.%f")[:-5] for e in readings(content, **answers)
    ]


@pytest.mark.parametrize(
    ("heading", "cells", "length"),
    [
        ("t (ms)", (50, 100, 150), 0.05),
        ("time_ms", (0, 125, 250), 0.125),
        ("Time (s)", ("0.875", "1.000", "1.125"), 0.125),
        ("Время, с", ("0,5", "1,0", "1,5"), 0.5),
        ("Время, мин", (0, 5, 10), 300),
        ("Timestamp (ms)", (0, 100, 200), 0.1),
        ("Elapsed", ("00:00:01", "00:00:02", "00:00:03"), 1),
        ("Elapsed Time", ("23:59:00", "24:00:00", "24:01:00"), 60),
        ("Timer", ("0:00:00", "0:00:10", "0:00:20"), 10),
    ],
)
def test_a_running_clock_gives_lengths_and_no_starts(heading, cells, length):
    export, warnings = read(log(heading, *cells))
    assert [(each.start, each.duration) for each in export.series] == [(None, length)] * 3
    assert f"“{heading}” is read as the time since the log began" in warnings
    assert "does not say when the log began" in warnings
    assert not export.is_undated


def test_rows_are_counted_on_from_the_only_stamp_and_over_midnight():
    content = log("Date;Time;t (ms)", "17.03.2026;23:59:59;500", ";;1000", ";;1500")
    assert starts(content) == ["17 23:59:59.0", "17 23:59:59.5", "18 00:00:00.0"]


def test_a_stamp_that_is_repeated_on_each_row_is_the_logs_start():
    content = log("Start;Time (s)", *(f"17.03.2026 09:00:00;{n}" for n in (0, 2, 4)))
    assert starts(content) == ["17 09:00:00.0", "17 09:00:02.0", "17 09:00:04.0"]


def test_the_first_change_of_a_coarse_stamp_sets_the_clock():
    rows = (f"17.03.2026 09:0{minute};{20 * n}" for n, minute in enumerate("01112"))
    assert [each[3:-2] for each in starts(log("Start;Time (s)", *rows))] == [
        *("09:00:40", "09:01:00", "09:01:20", "09:01:40", "09:02:00")
    ]


def test_a_new_stamp_begins_another_run():
    rows = ("17.03.2026 09:00:00;0", ";1", ";2", "17.03.2026 10:00:00;0", ";1")
    assert starts(log("Start;Time (s)", *rows))[2:] == [
        *("17 09:00:02.0", "17 10:00:00.0", "17 10:00:01.0")
    ]
    assert "begins again at row 5" in read(log("Start;Time (s)", *rows))[1]


def test_the_start_may_stand_above_the_table():
    content = "Start time;17.03.2026 09:00:00\n\n" + log("Time (s)", 1, 2, 3)
    assert starts(content) == ["17 09:00:00.0", "17 09:00:01.0", "17 09:00:02.0"]
    assert starts(content.replace("Start time", "Exported")) == [None] * 3


def test_the_only_stamps_zone_holds_for_every_row():
    content = log("Start;Time (s)", "2026-03-17T09:00:00+03:00;0", ";1", ";2")
    assert starts(content) == ["17 09:00:00.0", "17 09:00:01.0", "17 09:00:02.0"]


def test_a_short_last_row_is_short_and_a_gap_is_no_long_row():
    assert lengths(log("Time (s)", 60, 120, 180, 240, 265)) == [60, 60, 60, 60, 25]
    export, warnings = read(log("Time (s)", 0, 1, 2, 3, 10, 11))
    assert [each.duration for each in export.series] == [1] * 6
    assert "gap before row 6 (00:00:04–00:00:10)" in warnings


def test_the_newest_row_may_be_first():
    found = readings(log("Time (s)", 2, 1, 0))
    assert [(each.levels["LAeq"], each.duration) for each in found] == [(42, 1), (41, 1), (40, 1)]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (log("Elapsed Time", "00:00:05", "00:00:05", "00:00:05"), [5, 5, 5]),
        (log("Elapsed Time", "00:00:30", "00:00:45", "00:02:00"), [30, 45, 120]),
        (log("Point;Elapsed (s)", "1;30", "2;60", "3;90"), [30, 60, 90]),
        (log("Duration, s", 30, 60, 90), [30, 60, 90]),
        (log("Time;Elapsed (s)", "10:00:00;1", "10:00:01;2", "10:00:03;3"), [1, 2, 3]),
        (log("Time;Elapsed (s)", "10:00;60", "10:10;120", "10:20;180"), [60, 120, 180]),
    ],
)
def test_each_rows_own_length_is_no_clock(content, expected):
    assert lengths(content) == expected


def test_a_clock_is_finer_than_the_stamps_beside_it():
    rows = (f"10:00:{3 * n // 2:02};{1.5 * n}" for n in range(12))
    content = log("Time;Elapsed (s)", *rows)
    assert (lengths(content), starts(content)[1][3:]) == ([1.5] * 12, "10:00:01.5")


def test_a_length_that_keeps_pace_with_the_stamps_is_a_clock():
    content = log("Time;Run time", *(f"10:{m}0:00;00:{m + 1}0:00" for m in range(3)))
    assert lengths(content) == [600] * 3


@pytest.mark.parametrize("heading", ["t", "Время, ч", "t, °C"])
def test_other_figures_that_rise_are_no_clock(heading):
    assert lengths(log(heading, 20, 21, 22)) == [None] * 3


def test_a_clock_of_two_parts_is_asked_about():
    content = log("Elapsed", "00:01", "00:02", "00:03")
    with pytest.raises(UnreadableError, match="minutes and seconds"):
        read(content)
    assert lengths(content, durations="hh:mm") == [60] * 3


def test_a_mapped_clock_with_no_unit_is_in_seconds_and_says_so():
    mapping = {"first_row": 2, "columns": ["elapsed", "LAeq"]}
    export, warnings = read(log("X", 0, 2, 4), tables=[mapping])
    assert [each.duration for each in export.series] == [2] * 3
    assert "“X” names no unit" in warnings


def test_a_clock_may_be_mapped_with_its_unit():
    mapping = {"first_row": 2, "columns": ["elapsed.ms", "LAeq"]}
    assert lengths(log("X", 0, 250, 500), tables=[mapping]) == [0.25] * 3


def test_logs_one_below_another_are_named_apart():
    content = "\n\n".join([log("Time (s)", 0, 1, 2)] * 2)
    assert [each.label for each in readings(content)] == ["1/2"] * 3 + ["2/2"] * 3
