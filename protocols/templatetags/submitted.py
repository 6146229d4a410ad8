"""What a measurement's own pages show of its protocols."""

from django import template

from labsite.measurements.models import Measurement
from labsite.methods.evaluation import Evaluation
from labsite.projects.drawing import Drawing
from labsite.projects.scheme import Scheme
from protocols.checking.comparison import VerdictChange
from protocols.checking.outlook import verdicts_changed_in_drafts
from protocols.printing.printout import Printout
from protocols.services.submitted import SubmittedPart

register = template.Library()


@register.simple_tag
def submitted_drawings(measurement: Measurement) -> list[Drawing | Scheme]:
    part = SubmittedPart.of(measurement)
    return Printout(part.facts).drawings() if part else []


@register.simple_tag
def amended_verdicts(evaluation: Evaluation) -> list[VerdictChange]:
    """Return how a draft's verdict differs from that of the protocol that it amends."""
    return [] if evaluation.work.measurement.locked else verdicts_changed_in_drafts([evaluation])
