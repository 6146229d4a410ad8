"""A point's results in the valid protocols, read from their snapshots."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from calculations.rounding import rounded
from labsite.audit.services import changes_of
from labsite.projects.models import Point
from protocols.models import Protocol
from protocols.models.protocol import Status
from protocols.snapshot import Snapshot

QUANTITIES = ("LAeq", "LAmax")


@dataclass(frozen=True)
class Outcome:
    protocol: Protocol
    source: str
    at: datetime  # wall-clock time at the site
    period: str
    quantity: str
    level: float  # the one that was judged
    limit: float | None
    verdict: str | None


def outcomes_of(point: Point) -> list[Outcome]:
    changes = changes_of(point).reverse().values_list("id", "values")
    renamings = [(entry, values["name"][0]) for entry, values in changes if "name" in values]
    outcomes: list[Outcome] = []
    for protocol in Protocol.objects.filter(
        status=Status.ISSUED, measurements__points=point
    ).distinct():
        # A snapshot knows the point by the name that it had then, which the change log tells.
        frozen_at = protocol.facts.log_head.entry
        name = next((old for entry, old in renamings if entry > frozen_at), point.name)
        for part in protocol.facts.parts:
            outcomes += _in_part(protocol, part, name)
    return sorted(outcomes, key=lambda each: each.at)


def _in_part(protocol: Protocol, facts: Snapshot, name: str) -> Iterator[Outcome]:
    source = facts.measurement.label or facts.measurement.sources
    for period, rated in _periods(facts.result, name).items():
        readings = _periods(facts.document, name)[period]["readings"]
        starts = [datetime.fromisoformat(each["start"]) for each in readings if each.get("start")]
        at = min(starts, default=facts.started_at)
        for quantity in QUANTITIES:
            if found := rated["quantities"].get(quantity):
                level, limit = _judged_level(found), found["limit"]
                yield Outcome(
                    protocol, source, at, period, quantity, level, limit, found["verdict"]
                )


def _periods(survey: dict[str, Any], name: str) -> dict[str, Any]:
    points = (point for point in survey.get("points", ()) if point["name"] == name)
    return {each["period"]: each for point in points for each in point["periods"]}


def _judged_level(quantity: dict[str, Any]) -> float:
    if quantity["excess"] is not None:
        return rounded(quantity["limit"] + quantity["excess"])
    return float(quantity["corrected"] if quantity["rating"] is None else quantity["rating"])
