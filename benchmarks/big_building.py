"""A made-up building at the stated limits: its list of rooms, and a table of its readings."""

import random
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import count, islice
from zoneinfo import ZoneInfo

from calculations.noise.documents import NOISE_BANDS
from calculations.physics.relations import a_weighted_sum

ROOMS_OF_A_FLAT = ("Гостиная", "Спальня", "Детская", "Кабинет", "Столовая")
POINTS_IN_A_ROOM = 3
POINTS_IN_A_VISIT = 18  # as many as a night has time for
FIRST_DAY = datetime(2025, 3, 10, tzinfo=ZoneInfo("Europe/Moscow"))
_SECONDS = 300  # of a reading
_FAN = (52.0, 43.5, 34.0, 25.5, 19.0, 14.5, 12.0, 10.5, 10.0)  # dB, in octaves


def _lines(rows: Iterator[list[object]]) -> str:
    return "".join("\t".join(map(str, row)) + "\n" for row in rows)


@dataclass(frozen=True)
class Building:
    """A size of 1 is 1,500 rooms with 4,500 points, and 20,000 readings at 2,000 of them."""

    size: float = 1
    with_octaves: bool = False

    @property
    def rooms(self) -> int:
        return round(1500 * self.size)

    @property
    def measured_points(self) -> int:
        return round(2000 * self.size)

    @property
    def readings(self) -> int:
        return 10 * self.measured_points

    def _rooms(self) -> Iterator[tuple[int, str]]:
        return islice(((flat, room) for flat in count(1) for room in ROOMS_OF_A_FLAT), self.rooms)

    def list_of_rooms(self) -> str:
        headings: list[object] = ["Этаж", "Квартира", "Помещение", "Размеры", "Точек"]
        rows = (
            [1 + flat // 12, flat, room, "5,6×4,2×2,7", POINTS_IN_A_ROOM]
            for flat, room in self._rooms()
        )
        return _lines(iter([headings, *rows]))

    def visits(self) -> list[tuple[datetime, datetime]]:
        """Each is an evening and the night after it."""
        days = range(-(-self.measured_points // POINTS_IN_A_VISIT))
        starts = (FIRST_DAY + timedelta(days=day, hours=15) for day in days)
        return [(start, start + timedelta(hours=15.75)) for start in starts]

    def table_of_readings(self) -> str:
        return _lines(self._readings())

    def _readings(self) -> Iterator[list[object]]:
        """Four readings and a background at each point, by day and by night."""
        dice, bands = random.Random(1), NOISE_BANDS["octave"] if self.with_octaves else ["LAmax"]
        headings = ["Квартира", "Помещение", "Точка", "Тип", "Начало", "Длительность, с", "LAeq"]
        yield [*headings, *bands]
        numbers = range(1, POINTS_IN_A_ROOM + 1)
        points = ((flat, room, number) for flat, room in self._rooms() for number in numbers)
        for index, place in enumerate(islice(points, self.measured_points)):
            day, turn = divmod(index, POINTS_IN_A_VISIT)
            for hour in (15, 23):
                first = FIRST_DAY + timedelta(days=day, hours=hour)
                for step, kind in enumerate(["источник"] * 4 + ["фон"]):
                    start = first + timedelta(seconds=_SECONDS * (5 * turn + step))
                    levels = self._levels(dice, -10 if kind == "фон" else 0)
                    figures = (f"{level:.1f}".replace(".", ",") for level in levels)
                    yield [*place, kind, f"{start:%d.%m.%Y %H:%M}", _SECONDS, *figures]

    def _levels(self, dice: random.Random, shift: float) -> list[float]:
        if not self.with_octaves:
            level = 26 + shift + dice.uniform(-0.7, 0.7)
            return [level, level + dice.uniform(8, 10)]
        octaves = [level + 3 + shift + dice.uniform(-0.5, 0.5) for level in _FAN]
        return [a_weighted_sum(dict(zip(NOISE_BANDS["octave"], octaves, strict=True))), *octaves]
