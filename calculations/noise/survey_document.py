"""The `noise_survey` document: all the points and periods of one measurement."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Annotated, Literal

from pydantic import Field

from calculations.documents import Model, Name, NotNegative, Positive
from calculations.equipment import Instrumented
from calculations.noise.documents import NoiseDocument
from calculations.physics import ranges
from calculations.sizes import AtMost

MOST_POINTS = 2000  # 300 flats of two rooms, with three in each

Location = Literal["room", "territory", "boundary", "facade", "noise_map"]


class SurveyPoint(Model):
    name: Name
    location: Location
    height: Annotated[Positive, ranges.MICROPHONE_HEIGHT] | None = None
    room: Name = Field("", description="Points alike in this and the next four share one")
    section: Name = ""
    floor: Name = ""
    unit: Name = Field("", description="The flat or office")
    room_area: Annotated[Positive, ranges.ROOM_AREA] | None = None
    room_length: Annotated[Positive, ranges.ROOM_SIDE] | None = None
    room_width: Annotated[Positive, ranges.ROOM_SIDE] | None = None
    room_height: Annotated[Positive, ranges.ROOM_HEIGHT] | None = None
    wall_distance: Annotated[NotNegative, ranges.DISTANCE] | None = None
    window_distance: Annotated[NotNegative, ranges.DISTANCE] | None = None
    periods: list[NoiseDocument] = Field(max_length=2)


class SurveyDocument(Instrumented):
    method: Literal["noise_survey"] = "noise_survey"
    points: Annotated[list[SurveyPoint], AtMost(MOST_POINTS)] = Field(
        max_length=MOST_POINTS, description="Boundary points in their order along the boundary"
    )


def points_by_room(points: Sequence[SurveyPoint]) -> list[list[SurveyPoint]]:
    rooms = defaultdict(list)
    for point in points:
        if point.location == "room":
            where = (point.section, point.floor, point.unit, point.room.casefold())
            rooms[*where, point.room_area].append(point)
    return list(rooms.values())
