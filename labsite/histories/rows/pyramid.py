"""Totals over blocks of 16 rows, of 256 and so on, so that a long range costs as a short one."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, Self

import numpy as np

from calculations.history.rows import Indices, Numbers

BLOCK = 16  # part of the stored layout


class Cover(NamedTuple):
    """The rows and the blocks that make up some ranges, each with the number of its range."""

    range_count: int
    rows: Indices
    blocks: Indices  # into a pyramid
    owners: Indices  # of the rows, and then of the blocks

    def grouped(self, sizes: Sequence[int]) -> Self:
        """Take each run of so many ranges as one."""
        groups = np.repeat(np.arange(len(sizes)), np.array(sizes, np.intp))
        return self._replace(range_count=len(sizes), owners=groups[self.owners])

    def sums(self, of_rows: Numbers, pyramid: Numbers) -> Numbers:
        """Add up each range. `of_rows` are the values at `rows`."""
        values = np.concatenate([of_rows, pyramid[self.blocks]])
        return np.bincount(self.owners, values, self.range_count).astype(float)

    def maxima(self, of_rows: Numbers, pyramid: Numbers) -> Numbers:
        highest = np.full(self.range_count, np.nan)
        np.fmax.at(highest, self.owners, np.concatenate([of_rows, pyramid[self.blocks]]))
        return highest


def pyramid_of(values: Numbers, total: np.ufunc) -> Numbers:
    """Give the totals of whole blocks, tier after tier."""
    tiers = [np.empty(0)]
    while count := len(values) // BLOCK:
        values = total.reduce(values[: count * BLOCK].reshape(count, BLOCK), axis=1)
        tiers.append(values)
    return np.concatenate(tiers)


def cover_of(firsts: Indices, stops: Indices, row_count: int) -> Cover:
    """Make up each range of the largest blocks that fit in it."""
    numbers = np.tile(np.arange(len(firsts)), 2)
    indexes, owners = [], []
    for offset in (0, *_tier_offsets(row_count)):
        inner_firsts = np.minimum(-(-firsts // BLOCK) * BLOCK, stops)
        inner_stops = np.maximum(stops // BLOCK * BLOCK, inner_firsts)
        begins = np.concatenate([firsts, inner_stops])
        lengths = np.concatenate([inner_firsts, stops]) - begins
        indexes.append(offset + _counted_from(begins, lengths))
        owners.append(np.repeat(numbers, lengths))
        firsts, stops = inner_firsts // BLOCK, inner_stops // BLOCK
    blocks = np.concatenate([np.empty(0, np.intp), *indexes[1:]])
    return Cover(len(firsts), indexes[0], blocks, np.concatenate(owners))


def _tier_offsets(count: int) -> Iterator[int]:
    offset = 0
    while count := count // BLOCK:
        yield offset
        offset += count


def _counted_from(begins: Indices, lengths: Indices) -> Indices:
    """Count on from each beginning: 5 and 20, with lengths 2 and 3, give 5, 6, 20, 21, 22."""
    before = np.cumsum(lengths) - lengths
    return np.arange(lengths.sum()) + np.repeat(begins - before, lengths)
