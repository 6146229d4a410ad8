"""Sets of rows, as lists of ranges in order that share no row. `merged` makes such a list."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from operator import itemgetter

from calculations.history.rows import RowRange


def merged(ranges: Iterable[RowRange]) -> list[RowRange]:
    """Put ranges in order, join those that share a row, and drop the empty ones."""
    joined: list[RowRange] = []
    for first, last in sorted(ranges):
        if joined and first < joined[-1][1]:
            joined[-1] = joined[-1][0], max(last, joined[-1][1])
        elif first < last:
            joined.append((first, last))
    return joined


def meeting(ranges: Sequence[RowRange], bounds: RowRange) -> slice:
    """Return the places of the ranges that share a row with `bounds`."""
    return slice(
        bisect_right(ranges, bounds[0], key=itemgetter(1)),
        bisect_left(ranges, bounds[1], key=itemgetter(0)),
    )


def inside(ranges: Sequence[RowRange], bounds: Iterable[RowRange]) -> list[RowRange]:
    """Return the parts of the ranges that lie within any of the bounds."""
    return [
        (max(first, low), min(last, high))
        for low, high in bounds
        if low < high
        for first, last in ranges[meeting(ranges, (low, high))]
    ]


def outside(ranges: Sequence[RowRange], bounds: Iterable[RowRange]) -> list[RowRange]:
    """Return the parts of the bounds that none of the ranges covers."""
    parts: list[RowRange] = []
    for low, high in bounds:
        edges = [low, *(edge for each in inside(ranges, [(low, high)]) for edge in each), high]
        parts += zip(edges[::2], edges[1::2], strict=True)
    return [(first, last) for first, last in parts if first < last]
