"""From stored rows to a result: readings → document → result."""

from dataclasses import dataclass

from calculations.documents import Model
from calculations.findings import Finding, Severity
from calculations.registry import calculate_document
from calculations.results import Result
from labsite.measurements.fieldwork import Fieldwork
from labsite.measurements.gaps import common_gaps
from labsite.measurements.implausible import implausible_figures
from labsite.measurements.importing.findings import import_findings
from labsite.measurements.left_out.findings import left_out_findings
from labsite.measurements.method import Report
from labsite.measurements.models import Measurement
from labsite.measurements.reasons import has_words
from labsite.measurements.shared_meter import shared_meter_findings
from labsite.measurements.sheets import Sheet


@dataclass(frozen=True)
class Evaluation:
    work: Fieldwork
    document: Model | None
    result: Result | None
    findings: list[Finding]  # the result's, and the gaps in the rows

    @property
    def blocks(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.severity == Severity.BLOCK]

    @property
    def deviation_keys(self) -> list[str]:
        keys = (each.key for each in self.findings if each.severity == Severity.DEVIATION)
        return list(dict.fromkeys(keys))

    @property
    def missing_reasons(self) -> list[str]:
        reasons = self.work.measurement.reasons
        return [key for key in self.deviation_keys if not has_words(reasons.get(key, ""))]

    @property
    def can_be_submitted(self) -> bool:
        return not (self.work.measurement.locked or self.blocks or self.missing_reasons)

    def report(self, sheet: Sheet | None = None) -> Report | None:
        if self.result is None:
            return None
        method = self.work.measurement.definition
        return method.report(self.work.setup, self.document, self.result, sheet)


def evaluate(measurement: Measurement) -> Evaluation:
    return evaluate_fieldwork(Fieldwork.of(measurement))


def evaluate_fieldwork(work: Fieldwork) -> Evaluation:
    method = work.measurement.definition
    document = method.document(work)
    result = calculate_document(document) if document else None
    findings = [*method.gaps(work), *common_gaps(work), *import_findings(work)]
    findings += implausible_figures(work, document)
    findings += [*left_out_findings(work), *shared_meter_findings(work)]
    findings += result.findings if result else []
    return Evaluation(work, document, result, findings)
