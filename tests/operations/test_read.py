import io
import json

import pytest
from django.core.management import CommandError, call_command

from tests.meterfiles import samples
from tests.services.processes import Installation


@pytest.fixture
def read(tmp_path):
    def run(content, *arguments):
        (tmp_path / "file").write_text(content)
        return Installation(tmp_path / "data").run(
            "read", tmp_path / "file", *arguments, check=False
        )

    yield run
    assert not (tmp_path / "data").exists()


def test_a_log_combined(read):
    printed = json.loads(read(samples.NTI_LOG, "--combine").stdout)
    assert printed.pop("left_out")[0] == {
        **{"part": "column", "reason": "not_needed", "spans": [[4, 5]]},
        "names": ["Timer [hh:mm:ss]", "LAeq [dB]"],
        "text": "Columns D–E are left out (Timer [hh:mm:ss]; LAeq [dB]): "
        "the meter's settings, totals or further results.",
    }
    assert [(e["heading"], e["meaning"], e["sure"]) for e in printed.pop("read_as")] == [
        ("Date [YYYY-MM-DD]", "date", True),
        ("Time [hh:mm:ss]", "time", True),
        ("LAeq_dt [dB]", "LAeq", True),
        ("LAFmax_dt [dB]", "LAFmax", True),
        ("Overload", "overload", True),
        ("Pause", "excluded", True),
    ]
    assert printed == {
        "format": "nti-xl2",
        "serial": "A2A-00001-E0",
        "warnings": [],
        "readings": [
            {
                **{"start": "2025-03-10T23:59:58", "duration": 3, "overload": True},
                "levels": {"LAeq": 46.02, "LAFmax": 45},  # 10 lg 40 000
            }
        ],
    }


def test_intervals_and_reverberation(read):
    found = json.loads(read(samples.NTI_SPECTRUM_LOG, "--every", "2").stdout)["readings"]
    assert [(each["duration"], each["weighting"]) for each in found] == [(2, "Z"), (1, "Z")]
    assert json.loads(read(samples.NORSONIC_DECAYS).stdout)["reverberation"]["2000"] == 1.6


def test_an_ambiguous_date_names_its_cause_and_its_remedy(read):
    table = "Start;LAeq\n01/02/2025 10:00;40"
    refusal = read(table)
    assert (refusal.returncode, refusal.stdout) == (1, "")
    assert "“01/02/2025”? Add --dates dmy" in refusal.stderr
    assert "2025-02-01T10:00:00" in read(table, "--dates", "dmy").stdout


@pytest.fixture
def printed(tmp_path):
    def run(content, *arguments, encoding="utf-8"):
        (tmp_path / "file").write_text(content, "utf-8")
        with io.TextIOWrapper(io.BytesIO(), encoding, write_through=True) as output:
            call_command("read", tmp_path / "file", *arguments, stdout=output)
            return json.loads(output.buffer.getvalue())

    return run


@pytest.mark.parametrize("encoding", ["utf-8", "ascii", "cp1251"])
def test_a_label_is_the_point_and_is_printed_in_any_locale(printed, encoding):
    table = "Помещение;Точка;LAeq;Ветер\nСпальня;у окна;40;2\nСпальня;2;41;2"
    output = printed(table, encoding=encoding)
    assert [each["label"] for each in output["readings"]] == ["у окна", "2"]
    assert output["warnings"][0].startswith("Column D is left out (Ветер)")
    assert "different labels" in printed("Name;LAeq\nA;40\nB;41", "--combine")["warnings"][-1]


def test_stamps_in_utc_need_the_zone_of_the_site(printed):
    table = "Time;LAeq\n2026-03-10T20:30:00Z;40"
    assert printed(table)["warnings"][0].endswith("Add --zone.")
    assert printed(table, "--zone", "Asia/Omsk")["readings"][0]["start"] == "2026-03-11T02:30:00"
    with pytest.raises(CommandError, match="such as Europe/Moscow"):
        printed(table, "--zone", "Moscow")
