"""Runs a worked example, as each method keeps them in its `cases.json`."""

from dataclasses import dataclass
from typing import Any

from calculations.documents import Model
from calculations.registry import calculate


@dataclass(frozen=True)
class Check:
    path: str
    expected: Any
    computed: Any
    tolerance: float | None = None

    @property
    def agrees(self) -> bool:
        if self.path == "findings":
            return set(self.expected) <= set(self.computed)
        if self.tolerance is not None and self.computed is not None:
            return bool(abs(self.computed - self.expected) <= self.tolerance + 1e-9)
        return bool(self.computed == self.expected)


class Example(Model):
    name: str
    source: str
    in_russian: tuple[str, str]  # its name and source
    input: dict[str, Any]
    expect: dict[str, Any]  # by path in the result; `[value, tolerance]` where it is not exact

    def run(self) -> list[Check]:
        result = calculate(self.input).model_dump(mode="json")
        return [_check(path, expected, result) for path, expected in self.expect.items()]


def _check(path: str, expected: Any, result: Any) -> Check:
    found = result
    for step in path.split("/"):
        found = found[int(step) if isinstance(found, list) else step]
    if path == "findings":
        return Check(path, expected, [finding["code"] for finding in found])
    if isinstance(expected, list) and not isinstance(found, list):
        return Check(path, expected[0], found, tolerance=expected[1])
    return Check(path, expected, found)
