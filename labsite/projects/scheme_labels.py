"""Sets a number beside each dot of a scheme, clear of the dots and of the other numbers."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count, groupby
from typing import NamedTuple

Spot = tuple[float, float]  # CSS px, right and down

_DOT_RADIUS = 4
_TOO_CLOSE = 2 * _DOT_RADIUS  # dots that touch share a label
_CHARACTER_WIDTH, _LINE_HEIGHT, _GAP = 7.3, 13, 2
_STEP = 9  # outwards, when a label finds no room
_LONGEST_TEXT = 14
_MOST_LABELS = 150  # more would hide the dots
_DIRECTIONS = [math.radians(each) for each in (0, 180, -90, 90, -45, -135, 45, 135)]
_DIRECTIONS += [each + math.pi / 8 for each in _DIRECTIONS]


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @classmethod
    def around(cls, spot: Spot, across: float, down: float) -> "Box":
        return cls(spot[0] - across, spot[1] - down, spot[0] + across, spot[1] + down)

    @classmethod
    def holding(cls, boxes: Sequence["Box"]) -> "Box":
        lefts, tops, rights, bottoms = zip(*boxes, strict=True)
        return cls(min(lefts), min(tops), max(rights), max(bottoms))

    @property
    def middle(self) -> Spot:
        return (self.left + self.right) / 2, (self.top + self.bottom) / 2

    def overlaps(self, other: "Box") -> bool:
        return (
            self.left < other.right
            and other.left < self.right
            and self.top < other.bottom
            and other.top < self.bottom
        )

    def nearest_to(self, spot: Spot) -> Spot:
        return min(max(spot[0], self.left), self.right), min(max(spot[1], self.top), self.bottom)

    def distance_to(self, spot: Spot) -> float:
        return math.dist(spot, self.nearest_to(spot))


@dataclass(frozen=True)
class Label:
    text: str
    numbers: str  # in full, where the text stands for them
    box: Box
    dot: Spot
    has_leader: bool  # a line to its dot


def labels_for(dots: dict[int, Spot]) -> list[Label]:
    """Label the dots, given by their numbers. Too many get no labels at all."""
    groups: list[list[int]] = []
    for number, dot in sorted(dots.items()):
        near = (each for each in groups if math.dist(dots[each[0]], dot) < _TOO_CLOSE)
        if group := next(near, None):
            group.append(number)
        elif len(groups) == _MOST_LABELS:
            return []
        else:
            groups.append([number])
    covered = [
        Box.holding([Box.around(dots[number], _DOT_RADIUS, _DOT_RADIUS) for number in group])
        for group in groups
    ]
    labels: list[Label] = []
    for group, own in zip(groups, covered, strict=True):
        others = [each for each in covered if each is not own]
        labels.append(_placed(group, own, others, labels))
    return labels


def _placed(group: list[int], own: Box, others: list[Box], labels: list[Label]) -> Label:
    """Take the nearest free place. Unless that is plainly by its own dot, draw a line to it."""
    numbers = in_ranges(group)
    text = numbers if len(numbers) <= _LONGEST_TEXT else f"{group[0]}*"
    taken = [own, *others, *(each.box for each in labels)]
    taken += [Box.around(spot, 0, 0) for each in labels for spot in _along_its_leader(each)]
    for steps in count():
        free = [
            Label(text, numbers, box, own.middle, has_leader=steps > 0)
            for box in _ring_around(own, len(text), _GAP + steps * _STEP)
            if not any(map(box.overlaps, taken))
        ]
        if not steps:
            free = [
                each
                for each in free
                if all(other.distance_to(each.box.nearest_to(other.middle)) > 6 for other in others)
            ]
        if free:
            return min(free, key=lambda each: _crossings(each, taken[1:]))
    raise AssertionError


def _ring_around(dots: Box, characters: int, gap: float) -> Iterator[Box]:
    across, down = characters * _CHARACTER_WIDTH / 2 + 1, _LINE_HEIGHT / 2
    x, y = dots.middle
    clear_x, clear_y = dots.right - x + across + gap, dots.bottom - y + down + gap
    for angle in _DIRECTIONS:
        right, below = math.cos(angle), math.sin(angle)
        longer = max(abs(right), abs(below))
        yield Box.around((x + clear_x * right / longer, y + clear_y * below / longer), across, down)


def _along_its_leader(label: Label) -> list[Spot]:
    (x, y), (to_x, to_y) = label.dot, label.box.nearest_to(label.dot)
    steps = int(label.box.distance_to(label.dot) / _DOT_RADIUS) if label.has_leader else 0
    return [(x + (to_x - x) * n / steps, y + (to_y - y) * n / steps) for n in range(1, steps + 1)]


def _crossings(label: Label, taken: list[Box]) -> int:
    spots = (Box.around(spot, 1, 1) for spot in _along_its_leader(label))
    return sum(any(map(spot.overlaps, taken)) for spot in spots)


def in_ranges(numbers: Sequence[int]) -> str:
    """Write rising numbers in short: `1–4, 7, 8`."""
    runs = groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])
    listed = ([str(number) for _index, number in run] for _key, run in runs)
    return ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 2 else ", ".join(run) for run in listed)
