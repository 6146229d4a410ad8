"""What earlier releases gave where this one corrects them.

A seal shows only that a file has not changed since it was sealed. To call a protocol genuine
though its results differ, they must be the very results that its own release gave.
"""

from collections.abc import Callable
from typing import Any

from calculations.noise.survey_document import SurveyDocument
from calculations.registry import calculate_document, calculation_for
from calculations.results import worst_verdict
from protocols.snapshot import Snapshot

Json = dict[str, Any]


def _calculated(document: Json) -> Json:
    """Without the physical ranges, which no earlier release had."""
    lenient = calculation_for(document).document.model_validate(document)
    return calculate_document(lenient).model_dump(mode="json")


def _as_in_1_0_0(document: Json) -> Json:
    """It took K1 off a level summed from events, and its verdict passed over unjudged points."""
    if document["method"] != "noise_survey":
        return _calculated(document)
    survey = SurveyDocument.model_validate(document)
    plain = survey.model_dump(mode="json")
    for point, plain_point in zip(survey.points, plain["points"], strict=True):
        for period, plain_period in zip(point.periods, plain_point["periods"], strict=True):
            for reading, row in zip(period.readings, plain_period["readings"], strict=True):
                if reading.events:
                    row |= {"LAeq": reading.broadband()["LAeq"], "events": []}
    result = _calculated(plain)
    verdicts = (rated["verdict"] for point in result["points"] for rated in point["periods"])
    return result | {"verdict": worst_verdict(verdicts)}


_CORRECTED: dict[str, Callable[[Json], Json]] = {"1.0.0": _as_in_1_0_0}


def result_of_its_own_release(facts: Snapshot) -> Json | None:
    """None unless this release corrects that one. Raises InputError or ValueError."""
    reproduce = _CORRECTED.get(facts.software_version)
    return reproduce(facts.document) if reproduce else None
