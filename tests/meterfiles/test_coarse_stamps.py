"""Logs with several rows under each stamp."""

from datetime import date

import pytest

from tests.meterfiles.samples import read, readings

DAY = date(2026, 3, 17)


def rows_of(*groups):
    return [f"{stamp};50" for stamp, count in groups for _row in range(count)]


def log(rows, headings="Time;LAeq"):
    return "\n".join([headings, *rows])


def timed(content, day=DAY):
    return [(str(each.start)[8:21], each.duration) for each in readings(content, date=day)]


def test_a_short_first_minute_is_its_end_and_a_short_last_one_its_beginning():
    content = log(rows_of(("09:00", 15), ("09:01", 60), ("09:02", 5)))
    found = timed(content)
    assert {length for _start, length in found} == {1}
    assert [found[at][0] for at in (0, 15, -1)] == ["17 09:00:45", "17 09:01:00", "17 09:02:04"]
    assert "every 60 s. The rows under each, usually 60," in read(content)[1]


def test_ten_rows_share_a_second():
    found = timed(log(rows_of(("09:00:00", 10), ("09:00:01", 10))))
    assert (found[3], found[-1]) == (("17 09:00:00.3", 0.1), ("17 09:00:01.9", 0.1))


def test_a_gap_is_named_and_the_rows_beside_it_keep_their_length():
    groups = (("09:00", 60), ("09:01", 60), ("09:02", 20), ("09:10", 30), ("09:11", 60))
    content = log(rows_of(*groups))
    assert {length for _start, length in timed(content)} == {1}
    assert "gap before row 142 (09:02:20–09:10:30)" in read(content)[1]


def test_newest_first_and_back_over_midnight():
    rows = rows_of(("00:01", 4), ("00:00", 12), ("23:59", 6))
    rows[0] = "00:01;70"
    found = readings(log(rows), date=DAY)
    assert (str(found[0].start), found[0].duration) == ("2026-03-16 23:59:30", 5)
    assert (str(found[-1].start), found[-1].levels["LAeq"]) == ("2026-03-17 00:01:15", 70)


def test_a_stamp_may_be_written_only_once_and_midnight_may_pass():
    rows = [row for stamp in ("23:59", "00:00", "00:01") for row in (f"{stamp};50", *[";50"] * 11)]
    assert timed(log(rows))[13] == ("18 00:00:05", 5)


def test_an_unsteady_logger_fills_each_second():
    counts = (8, 8, 7, 8, 8)
    found = readings(log(rows_of(*((f"09:00:0{n}", c) for n, c in enumerate(counts)))))
    assert sum(each.duration for each in found) == pytest.approx(5, abs=0.01)


def test_a_stated_length_places_the_rows_of_two_short_minutes():
    rows = [f"{row};1" for row in rows_of(("09:00", 15), ("09:01", 15))]
    assert timed(log(rows, "Time;LAeq;Duration, s"))[1] == ("17 09:00:46", 1)


@pytest.mark.parametrize(
    "content",
    [
        log(rows_of(("09:00", 3))),
        log(rows_of(("09:00", 3), ("09:01", 3), ("09:02", 3))),
        log(rows_of(*((f"09:{n}0", 5) for n in range(6)))),
        log(rows_of(("09:00", 15), ("09:01", 15))),
        log([f"09:{n // 3:02};т{n // 3};50" for n in range(30)], "Time;Point;LAeq"),
        log([f"09:00:{n // 2:02};{n % 2};50" for n in range(30)], "Time;Channel;LAeq"),
        log([f"09:00:{n // 2:02};{('in', 'out')[n % 2]};50" for n in range(30)], "Time;Где;LAeq"),
    ],
)
def test_readings_that_only_share_a_stamp_are_no_such_log(content):
    assert {each.duration for each in readings(content)} == {None}
