"""The `noise_survey` document: all the points and periods of one measurement."""

from typing import Literal

from pydantic import Field

from calculations.documents import Flag, Model, Name, NotNegative, Number, Positive
from calculations.equipment import Instrumented
from calculations.noise.document import NoiseDocument

MOST_POINTS = 200

Location = Literal["room", "territory", "boundary", "facade", "noise_map"]


class Weather(Model):
    temperature: Number | None = Field(None, description="°C")
    humidity: NotNegative | None = Field(None, description="%")
    wind_speed: NotNegative | None = Field(None, description="m/s")
    precipitation: Literal["none", "rain", "snow", "fog"] = "none"
    windscreen: Flag = False
    all_weather_microphone: Flag = False


class SurveyPoint(Model):
    name: Name
    location: Location
    height: Positive | None = None
    room: Name = Field("", description="Points alike in `room`, `floor` and `room_area` share one")
    floor: Name = ""
    room_area: Positive | None = None
    wall_distance: NotNegative | None = None
    window_distance: NotNegative | None = None
    periods: list[NoiseDocument] = Field(max_length=2)


class SurveyDocument(Instrumented):
    method: Literal["noise_survey"] = "noise_survey"
    points: list[SurveyPoint] = Field(
        max_length=MOST_POINTS, description="Boundary points in their order along the boundary"
    )
    weather: Weather | None = None
