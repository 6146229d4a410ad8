"""The worked examples that each method keeps in its `cases.json`."""

import json
from pathlib import Path

import pytest

import calculations
from calculations.registry import calculate

CASES = [
    pytest.param(case, id=f"{file.parent.name}: {case['name']}")
    for file in sorted(Path(calculations.__file__).parent.glob("*/cases.json"))
    for case in json.loads(file.read_text(encoding="utf-8"))
]


@pytest.mark.parametrize("case", CASES)
def test_worked_example(case):
    result = calculate(case["input"]).model_dump(mode="json")
    for path, expected in case["expect"].items():
        found = result
        for step in path.split("/"):
            found = found[int(step) if isinstance(found, list) else step]
        if path == "findings":
            assert set(expected) <= {finding["code"] for finding in found}
        elif isinstance(expected, list) and not isinstance(found, list):
            assert abs(found - expected[0]) <= expected[1] + 1e-9, path
        else:
            assert found == expected, path
