"""The `noise_survey` document: all the points and periods of one measurement."""

from typing import Annotated, Literal

from pydantic import Field

from calculations.documents import Flag, Model, Name, NotNegative, Positive
from calculations.equipment import Climate, Instrumented
from calculations.noise.documents import NoiseDocument
from calculations.physics import ranges

MOST_POINTS = 200

Location = Literal["room", "territory", "boundary", "facade", "noise_map"]


class Weather(Climate):
    wind_speed: Annotated[NotNegative, ranges.WIND_SPEED] | None = Field(None, description="m/s")
    precipitation: Literal["none", "rain", "snow", "fog"] = "none"
    windscreen: Flag = False
    all_weather_microphone: Flag = False


class SurveyPoint(Model):
    name: Name
    location: Location
    height: Annotated[Positive, ranges.MICROPHONE_HEIGHT] | None = None
    room: Name = Field("", description="Points alike in `room`, `floor` and `room_area` share one")
    floor: Name = ""
    room_area: Annotated[Positive, ranges.ROOM_AREA] | None = None
    room_length: Annotated[Positive, ranges.ROOM_SIDE] | None = None
    room_width: Annotated[Positive, ranges.ROOM_SIDE] | None = None
    room_height: Annotated[Positive, ranges.ROOM_HEIGHT] | None = None
    wall_distance: Annotated[NotNegative, ranges.DISTANCE] | None = None
    window_distance: Annotated[NotNegative, ranges.DISTANCE] | None = None
    periods: list[NoiseDocument] = Field(max_length=2)


class SurveyDocument(Instrumented):
    method: Literal["noise_survey"] = "noise_survey"
    points: list[SurveyPoint] = Field(
        max_length=MOST_POINTS, description="Boundary points in their order along the boundary"
    )
    weather: Weather | None = None
