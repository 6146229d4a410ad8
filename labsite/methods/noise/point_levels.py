"""One point's judged levels, read straight from a stored result: a building's is slow to load."""

from collections.abc import Iterator
from datetime import datetime

from calculations.rounding import rounded
from labsite.methods.base.report import Json, PointLevel


def levels_at(document: Json, result: Json, name: str) -> Iterator[PointLevel]:
    for period, rated in _periods(result, name).items():
        readings = _periods(document, name)[period]["readings"]
        starts = [datetime.fromisoformat(each["start"]) for each in readings if each.get("start")]
        for quantity in ("LAeq", "LAmax"):
            if found := rated["quantities"].get(quantity):
                judged = _judged_level(found), found["limit"], found["verdict"]
                yield PointLevel(min(starts, default=None), period, quantity, *judged)


def _periods(survey: Json, name: str) -> Json:
    points = (point for point in survey["points"] if point["name"] == name)
    return {each["period"]: each for point in points for each in point["periods"]}


def _judged_level(quantity: Json) -> float:
    if quantity["excess"] is not None:
        return rounded(quantity["limit"] + quantity["excess"])
    return float(quantity["corrected"] if quantity["rating"] is None else quantity["rating"])
