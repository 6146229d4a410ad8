"""The worked examples that each method keeps in its `cases.json`."""

import pytest

from calculations.examples import Check
from labsite.operations.validation import all_examples


@pytest.mark.parametrize("example", all_examples(), ids=lambda example: example.name)
def test_worked_example(example):
    checks = example.run()
    assert checks
    assert [check for check in checks if not check.agrees] == []


def test_a_wrong_figure_does_not_agree():
    assert not Check("rating", 54, 55).agrees
    assert not Check("level", 57.3, 57.5, tolerance=0.1).agrees
    assert not Check("findings", ["overload"], ["too_few_readings"]).agrees
