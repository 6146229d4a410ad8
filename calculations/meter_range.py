"""A meter's measuring range, and the checks of readings against it, for every method."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Self

from pydantic import Field, model_validator

from calculations.bands import THIRDS
from calculations.documents import Level, Model, problem_at
from calculations.findings import NO_STANDARD, Finding

NumberedLevels = Iterable[tuple[int, Mapping[str, float]]]  # by a level's name or a band's centre


class MeterRange(Model):
    """Both ends are inside the range. An end that is not given is not checked."""

    lowest: Level | None = Field(None, description="For A-weighted levels, dB")
    lowest_band: Level | None = Field(None, description="For the level in a band, dB")
    highest: Level | None = Field(None, description="For any level, dB")

    @model_validator(mode="after")
    def _ends_in_order(self) -> Self:
        floors = [each for each in (self.lowest, self.lowest_band) if each is not None]
        if self.highest is not None and any(self.highest < floor for floor in floors):
            raise problem_at("highest", message="Should be above lowest and lowest_band")
        return self

    def lowest_of(self, quantity: str) -> float | None:
        return self.lowest_band if quantity in THIRDS else self.lowest


def narrowest(ranges: Collection[MeterRange]) -> MeterRange | None:
    """Return the part that all the ranges share, or None if none of them states an end."""
    highest = min((each.highest for each in ranges if each.highest is not None), default=None)

    def greatest(floors: Iterable[float | None]) -> float | None:
        floor = max((each for each in floors if each is not None), default=None)
        return floor if floor is None or highest is None else min(floor, highest)

    shared = MeterRange(
        lowest=greatest(each.lowest for each in ranges),
        lowest_band=greatest(each.lowest_band for each in ranges),
        highest=highest,
    )
    return None if shared == MeterRange() else shared


def check_above_range(
    meter_range: MeterRange | None, readings: NumberedLevels, cause: str = ""
) -> Iterator[Finding]:
    """Block each reading that has a level above the range. `cause` is empty or `background`."""
    if meter_range is None or (highest := meter_range.highest) is None:
        return
    for number, levels in readings:
        if above := [name for name, level in levels.items() if level > highest]:
            yield NO_STANDARD.block(
                "above_range", "", cause, reading=number, quantities=above, highest=highest
            )


def check_below_range(
    meter_range: MeterRange | None, readings: NumberedLevels, cause: str = ""
) -> Iterator[Finding]:
    """Give one deviation for a source's readings, naming every level that is below the range."""
    if meter_range is None:
        return
    below = [
        (str(number), name)
        for number, levels in readings
        for name, level in levels.items()
        if (lowest := meter_range.lowest_of(name)) is not None and level < lowest
    ]
    if below:
        numbers, names = (list(dict.fromkeys(each)) for each in zip(*below, strict=True))
        names.sort(key=lambda name: float(name) if name in THIRDS else 0)
        yield NO_STANDARD.deviation("below_range", "", cause, readings=numbers, quantities=names)
