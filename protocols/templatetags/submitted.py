"""What a measurement's own pages show of its protocols."""

from django import template

from calculations.results import Result
from labsite.measurements.models import Measurement
from labsite.projects.drawing import Drawing
from protocols.checking.comparison import VerdictChange
from protocols.checking.outlook import verdicts_changed_in_drafts
from protocols.printing.printout import Printout
from protocols.services.submitted import SubmittedPart

register = template.Library()


@register.simple_tag
def submitted_drawings(measurement: Measurement) -> list[Drawing]:
    part = SubmittedPart.of(measurement)
    return Printout(part.facts).drawings() if part else []


@register.simple_tag
def amended_verdicts(measurement: Measurement, result: Result) -> list[VerdictChange]:
    """Return how a draft's verdict differs from that of the protocol that it amends."""
    return [] if measurement.locked else verdicts_changed_in_drafts({measurement: result})
