import pytest

from calculations import earlier_releases
from calculations.earlier_releases import CORRECTIONS, Correction, result_in_release
from calculations.impact.curves import REFERENCE_FLOORS

# GOST R 56770, table 4: the heavy reference floor rates 78 dB.
FLOOR = {"method": "impact_rating", "bands": "third", "levels": REFERENCE_FLOORS["heavy"]}


def louder(document):
    return document | {"levels": {band: level + 1 for band, level in document["levels"].items()}}


@pytest.mark.parametrize(
    ("release", "rating"), [("1.0.0", 158), ("1.2.0", 158), ("1.9.0", 156), ("1.10.0", None)]
)
def test_only_later_corrections_of_its_own_method_are_undone(monkeypatch, release, rating):
    def doubled(result):
        return {"rating": 2 * result["rating"]}

    later = [
        Correction("1.3.0", "Made up", "impact_rating", undo_in_document=louder),
        Correction("1.10.0", "Made up", "impact_rating", undo_in_result=doubled),
        Correction("1.11.0", "Made up", "sound_power", undo_in_result=doubled),
    ]
    monkeypatch.setattr(earlier_releases, "CORRECTIONS", CORRECTIONS + later)
    assert result_in_release(release, FLOOR) == (rating and {"rating": rating})
