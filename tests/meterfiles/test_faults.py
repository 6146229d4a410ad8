"""Made-up files, each of a kind that was once misread or refused."""

import io
import json
from functools import reduce

import pytest
from django.core.management import CommandError, call_command

from labsite.meterfiles.messages import UnreadableError
from labsite.meterfiles.readings.combining import whole
from tests.meterfiles.samples import FAULTS, read

CASES = [
    case | {"file": folder / case["file"]}
    for folder in (FAULTS, FAULTS.with_name("guesses"))
    for case in json.loads((folder / "expected.json").read_text("utf-8"))
]


def fault(name):
    return (FAULTS / name).read_bytes()


def step(found, key):
    return found[int(key) if isinstance(found, list) else key]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"].name)
def test_it_is_read_right_or_refused_with_its_cause(case):
    output = io.StringIO()
    if "refusal" in case:
        with pytest.raises(CommandError, match=case["refusal"]):
            call_command("read", case["file"], stdout=output)
        return
    call_command("read", case["file"], *case["args"], stdout=output)
    printed = json.loads(output.getvalue())
    assert len(printed["readings"]) == case["count"]
    guesses = [each["heading"] for each in printed["read_as"] if not each["sure"]]
    assert guesses == case.get("guesses", [])
    assert all(any(f"“{each}”" in text for text in printed["warnings"]) for each in guesses)
    for path, value in case["expect"].items():
        expected = pytest.approx(value[0], abs=value[1]) if isinstance(value, list) else value
        assert reduce(step, path.split("/"), printed) == expected


def test_a_log_with_its_newest_row_first_is_read_once_its_value_is_mapped():
    mapping = {"first_row": 2, "columns": ["", "date", "start", "LAeq"]}
    export, _warnings = read(fault("extech_newest_first.txt"), tables=[mapping])
    assert [each.duration for each in export.series] == [5] * 4
    (reading,) = whole(export)
    assert str(reading.start) == "2026-03-14 05:44:36"
    assert reading.levels["LAeq"] == pytest.approx(54.26, abs=0.005)


def test_a_level_with_no_weighting_is_asked_about_unless_the_file_states_it():
    content = fault("rion_nl52_leq.rnd")
    with pytest.raises(UnreadableError) as question:
        read(content)
    assert question.value.topic == "weighting"
    with pytest.raises(UnreadableError, match="No column is named"):
        read(content, weighting="C")
    export, _warnings = read(b"Frequency Weighting,A\r\n" + content)
    assert export.series.reading(0).levels == {"LAeq": 62.4, "LAmax": 75.1, "LAE": 90.2}


def test_each_sheet_of_a_logger_names_its_readings():
    export, _warnings = read(fault("svantek_two_points.xlsx"))
    assert [each.label for each in export.series] == ["P1"] * 3 + ["P2"] * 4


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("xl2_rt60_report.txt", "(T20): there is no T30"),
        ("ru_protocol_plus_minus.xlsx", "“51,3 ± 1,4” only the figure before ±"),
        ("running_leq_beside_interval_leq.csv", "(LAeq(t)): a running level"),
        ("level_heading_dba.csv", "“dB(A)” is read as LAeq"),
        ("rion_nx42rt_blocks.rnd", "(Leq Main): the level's frequency weighting is not stated"),
    ],
)
def test_what_was_assumed_or_dropped_is_said(name, said):
    assert said in read(fault(name))[1]
