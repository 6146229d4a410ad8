"""One measurement's snapshot, against an evaluation of it that was made later."""

from dataclasses import dataclass, field, replace
from functools import cached_property

from django.utils.translation import get_language
from django.utils.translation import gettext as _

from calculations.documents import InputError
from calculations.findings import Finding, Severity
from calculations.registry import calculate
from calculations.results import Verdict
from labsite.methods.evaluation import Evaluation
from labsite.methods.registry import method_of
from labsite.methods.wording.common import VERDICTS
from labsite.methods.wording.remarks import Remark, remarks_on
from protocols.checking.figures import changed_figures
from protocols.differences import differences
from protocols.snapshot import Difference, Snapshot


@dataclass(frozen=True)
class Comparison:
    """Deciding whether it stands is quick. Putting it into words renders the protocol twice."""

    facts: Snapshot
    evaluation: Evaluation
    changed_records: list[Difference] = field(default_factory=list)

    @property
    def stands(self) -> bool:
        return not (self.changed_records or self.figures_differ or self.would_stop)

    @property
    def would_stop(self) -> bool:
        return bool(self._obstacles or self.refused_inputs)

    @cached_property
    def figures_differ(self) -> bool:
        result = self.evaluation.result
        return result is None or bool(
            changed_figures(self.facts.result, result.model_dump(mode="json"))
        )

    @cached_property
    def _obstacles(self) -> list[Finding]:
        """A reason counts only if the protocol prints it."""
        unexplained = {
            *self.evaluation.missing_reasons,
            *(key for key in self.evaluation.deviation_keys if key not in self.facts.reasons),
        }
        return self.evaluation.blocks + [
            finding
            for finding in self.evaluation.findings
            if finding.severity == Severity.DEVIATION and finding.key in unexplained
        ]

    @cached_property
    def refused_inputs(self) -> list[str]:
        """Empty if there is a block, since that names the same figure in plainer words."""
        if self.evaluation.blocks:
            return []
        try:
            calculate(self.facts.document)
        except InputError as error:
            return [f"{path}: {problem}" for path, problem in error.problems.items()]
        return []

    def obstacles(self) -> list[Remark]:
        """Blocks, and deviations that have no reason."""
        return remarks_on(self._obstacles, method_of(self.evaluation.work.measurement))

    @cached_property
    def headlines(self) -> list[Difference]:
        """The verdict, and the records that changed."""
        result, was = self.evaluation.result, self.facts.result.get("verdict")
        if result is None or result.verdict == was:
            return self.changed_records
        old, new = _verdict_in_words(was), _verdict_in_words(result.verdict)
        return [Difference(place="", label=_("Verdict"), old=old, new=new), *self.changed_records]

    @cached_property
    def figures(self) -> list[Difference]:
        document, result = self.evaluation.document, self.evaluation.result
        if document is None or result is None or not self.figures_differ:
            return []
        anew = {
            "document": document.model_dump(mode="json"),
            "result": result.model_dump(mode="json"),
        }
        return differences(self.facts, self.facts.model_copy(update=anew), get_language())

    def with_changed_record(self, change: Difference) -> "Comparison":
        return replace(self, changed_records=[change, *self.changed_records])

    def lines(self, most_figures: int = 12) -> list[str]:
        """As plain text, for the API and the command line."""
        lines = [
            *map(_in_a_line, self.headlines),
            *(f"{remark.severity_label}: {remark}" for remark in self.obstacles()),
            *(f"{_('Refused')}: {problem}" for problem in self.refused_inputs),
            *map(_in_a_line, self.figures[:most_figures]),
        ]
        if (rest := len(self.figures) - most_figures) > 0:
            lines.append(_("Other differences: %(count)s.") % {"count": rest})
        return lines


@dataclass(frozen=True)
class Comparisons:
    """A comparison for each part of a protocol."""

    parts: list[Comparison]

    @property
    def stands(self) -> bool:
        return all(part.stands for part in self.parts)

    def fallen(self) -> list[tuple[str, Comparison]]:
        """Those that do not stand, each with its name where there are several."""
        return [
            (part.facts.measurement.title if len(self.parts) > 1 else "", part)
            for part in self.parts
            if not part.stands
        ]

    def lines(self) -> list[str]:
        return [
            f"{name}: {line}" if name else line
            for name, part in self.fallen()
            for line in part.lines()
        ]


def _verdict_in_words(verdict: str | None) -> str:
    return str(VERDICTS[Verdict(verdict)]) if verdict else ""


def _in_a_line(difference: Difference) -> str:
    where = ", ".join(filter(None, [difference.place, difference.label]))
    return f"{where}: {difference.old or '—'} → {difference.new or '—'}"
