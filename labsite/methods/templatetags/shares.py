"""What the parts of a protocol say together: each gives the same HTML, which is printed once."""

from collections.abc import Iterable
from typing import Protocol

from django import template

from labsite.methods.base.legend import ExplainedReport, in_one_line
from labsite.methods.base.report import Report
from labsite.methods.insulation.conclusion import JointConclusion

register = template.Library()


class Part(Protocol):
    title: str
    report: Report


def _explained(parts: Iterable[Part]) -> list[ExplainedReport]:
    return [part.report for part in parts if isinstance(part.report, ExplainedReport)]


@register.filter
def legend_of_headlines(parts: Iterable[Part]) -> str:
    return in_one_line(report.headline_symbols() for report in _explained(parts))


@register.filter
def legend_of_results(parts: Iterable[Part]) -> str:
    reports = _explained(parts)
    headlines = (report.headline_symbols() for report in reports)
    return in_one_line([*headlines, *(report.table_symbols() for report in reports)])


@register.filter
def joint_conclusion(parts: Iterable[Part]) -> JointConclusion:
    return JointConclusion.of((part.title, part.report) for part in parts)
