"""One conclusion for all the constructions of a protocol."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

from django.utils.safestring import SafeString

from calculations.results import Verdict
from labsite.methods.base.report import Report
from labsite.methods.insulation.report import AssessedReport

_LINK_TO_WORKING = re.compile(r' data-working="[^"]*"')


@dataclass(frozen=True)
class ConcludedTest:
    title: str
    report: AssessedReport

    @property
    def rooms(self) -> str:
        return self.report.construction_row().rooms

    @property
    def comparison(self) -> SafeString:
        """Its figures do not open: every part must give the same HTML, which is printed once."""
        return SafeString(_LINK_TO_WORKING.sub("", self.report.comparison()))


@dataclass(frozen=True)
class JointConclusion:
    """It names the tests that do not meet a requirement, and counts those that do."""

    tests: list[ConcludedTest]

    @classmethod
    def of(cls, titled: Iterable[tuple[str, Report]]) -> Self:
        return cls(
            [
                ConcludedTest(title, report)
                for title, report in titled
                if isinstance(report, AssessedReport) and report.insulation()
            ]
        )

    def _with(self, *verdicts: Verdict | None) -> list[ConcludedTest]:
        return [each for each in self.tests if each.report.result.verdict in verdicts]

    def met(self) -> list[ConcludedTest]:
        return self._with(Verdict.COMPLIES)

    def not_met(self) -> list[ConcludedTest]:
        return self._with(Verdict.EXCEEDS, Verdict.FALLS_SHORT)

    def undetermined(self) -> list[ConcludedTest]:
        return self._with(Verdict.UNDETERMINED)

    def not_compared(self) -> list[ConcludedTest]:
        return self._with(None)

    def sources_met(self) -> list[str]:
        return list(dict.fromkeys(each.report.requirement_source() for each in self.met()))
