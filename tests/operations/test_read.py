import json

import pytest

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
    assert json.loads(read(samples.NTI_LOG, "--combine").stdout) == {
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
