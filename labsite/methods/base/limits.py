"""Reads the limits of a measurement, and of its points and rooms, in a few queries."""

from collections import defaultdict
from itertools import chain
from typing import Any

from labsite.measurements.models import Limit, Measurement
from labsite.projects.models import Point, Room

_FEW_POINTS = 100  # up to which their limits are asked for by id


def load_limits(
    measurement: Measurement, points: list[Point]
) -> tuple[list[Limit], dict[int, list[Limit]]]:
    """Each limit is read once, however many rooms have it."""
    own = list(measurement.limits.values_list("pk", flat=True))
    of_point, of_room = _limit_ids(Point, points), _limit_ids(Room, points)
    ids_at = {point.pk: of_point[point.pk] + of_room[point.in_room_id] for point in points}
    limits = Limit.objects.in_bulk({*own, *chain(*ids_at.values())})
    return [limits[pk] for pk in own], {
        at: [limits[pk] for pk in ids] for at, ids in ids_at.items()
    }


def _limit_ids(model: Any, points: list[Point]) -> dict[int | None, list[int]]:
    found, owner = defaultdict(list), model._meta.model_name
    if points:
        ids = {point.pk if model is Point else point.in_room_id for point in points}
        chosen: dict[str, Any] = (
            {f"{owner}__in": ids - {None}}
            if len(points) <= _FEW_POINTS
            else {f"{owner}__project": points[0].project_id}
        )
        links = model.limits.through.objects.filter(**chosen)
        for pk, limit in links.values_list(owner, "limit"):
            found[pk].append(limit)
    return found
