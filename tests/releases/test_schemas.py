"""What a script or a stored snapshot of any release relies on is still there."""

import json
from copy import deepcopy

import pytest

from tests.releases.schemas import FOLDER, breaks, present_schemas

KEPT = {each.stem: json.loads(each.read_text()) for each in sorted(FOLDER.glob("*.json"))}
# Every answer still has it. Since 1.1.0 a request may leave it out, and the schema has one mark
# for both.
ALWAYS_GIVEN = "/started_at: may be absent"


@pytest.fixture(scope="module")
def present():
    return present_schemas()


def test_each_release_has_its_schemas():
    assert list(KEPT) == [each.stem for each in sorted(FOLDER.parent.glob("*.zip"))]


@pytest.mark.parametrize("release", KEPT)
def test_nothing_is_removed_narrowed_or_newly_required(release, present):
    found = breaks(KEPT[release], present)
    excused = [each for each in found if "/measurements/" in each and each.endswith(ALWAYS_GIVEN)]
    assert found == (excused if release == "1.0.0" else [])


LIMIT = "api components schemas LimitRequest"
BREAKS = [
    ("api paths /api/v1/limits/", "post", None, "POST /api/v1/limits/: removed"),
    ("api components schemas Limit properties", "LAeq", None, "answer/LAeq: removed"),
    (f"{LIMIT} properties", "LAmax", None, "request/LAmax: removed"),
    (f"{LIMIT} properties source", "maxLength", 299, "request/source: maxLength is narrowed"),
    (f"{LIMIT} properties LAeq", "type", "number", "request/LAeq: null is removed"),
    (LIMIT, "required", ["place", "source", "period"], "request/period: newly required"),
    ("api paths /api/v1/limits/ get", "parameters", [], "limits/ ?/state: removed"),
    ("snapshot $defs ClientFacts properties", "address", None, "snapshot/client/address: removed"),
    ("snapshot $defs RoomName", "required", ["floor"], "room/floor: newly required"),
    ("snapshot properties format", "enum", [2], "snapshot/format: 1 is removed"),
    ("results noise_survey properties", "worst", None, "noise_survey/worst: removed"),
    ("documents noise_survey properties points", "minItems", 9, "points: minItems is narrowed"),
]


@pytest.mark.parametrize(("path", "key", "value", "told"), BREAKS)
def test_each_kind_of_break_is_found(path, key, value, told):
    old = deepcopy(KEPT["1.1.0"])
    old["api"]["paths"] = {"/api/v1/limits/": old["api"]["paths"]["/api/v1/limits/"]}
    node = new = deepcopy(old)
    for step in path.split():
        node = node[step]
    if value is None:
        del node[key]
    else:
        node[key] = value
    assert any(each.endswith(told) for each in breaks(old, new))
