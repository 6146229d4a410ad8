"""Figures that meters write where they have no value."""

from collections.abc import Sequence
from functools import reduce

import numpy as np

from labsite.meterfiles.context import Context
from labsite.meterfiles.messages import gettext_noop
from labsite.meterfiles.readings.export import Numbers
from labsite.meterfiles.readings.figures import Flags, all_in_row, any_figure, each_column

_MARK = gettext_noop("%(mark)s is taken for the meter's mark for no value, and not for a level.")
_MOST_MARKS = 3  # any more levels below zero were measured, on some other scale
_FEWEST_BANDS = _FEWEST_ROWS = 3
_CLEARANCE = 5  # dB; real levels have others close by
_HIGHEST_MARK_OF_A_BAND = -10  # dB; above it, real bands fall on whole numbers too often


def blank_placeholders(names: Sequence[str], figures: Numbers, context: Context) -> None:
    """Blank the figures that stand for no value. A band can be at or below 0 dB, and then stays."""
    level_count = sum("." not in name for name in names)
    levels, bands = figures[:, :level_count], figures[:, level_count:]
    levels[levels == 0] = np.nan
    if not any_figure(lambda column: column <= 0, figures):
        return
    if bands.shape[1] > 1:  # meters write a spectrum of zeros for “not yet”
        is_not_yet = all_in_row(lambda column: column == 0, bands)
        for band in each_column(bands):
            band[is_not_yet] = np.nan
    if len(bands) >= _FEWEST_ROWS:  # and zeros all the way down a band that they do not measure
        for band in each_column(bands):
            if (band == 0).all():
                band[:] = np.nan
    if any_figure(lambda column: column < 0, figures):
        _blank_marks(levels, bands, context)


def _blank_marks(levels: Numbers, bands: Numbers, context: Context) -> None:
    for mark in sorted({*_marks_among_levels(levels), *_marks_among_bands(bands)}):
        is_void = (levels == mark).any(axis=1) | _is_filled_with(bands, mark)
        is_never_a_level = mark <= _HIGHEST_MARK_OF_A_BAND and _stands_apart(mark, bands)
        levels[levels == mark] = np.nan
        for band in each_column(bands):
            band[(band == mark) & (is_void | is_never_a_level)] = np.nan
        warn_of_mark(mark, context)


def warn_of_mark(mark: float, context: Context) -> None:
    context.warn(_MARK, mark=str(mark).replace("-", "−"))


def _marks_among_levels(levels: Numbers) -> list[float]:
    """Find the broadband figures below zero that are round or repeated, and far from the rest."""
    values, counts = np.unique(levels[levels < 0], return_counts=True)
    if len(values) > _MOST_MARKS:
        return []
    return [
        value
        for value, count in zip(values.tolist(), counts.tolist(), strict=True)
        if (count > 1 or value % 1 == 0) and _stands_apart(value, levels)
    ]


def _marks_among_bands(bands: Numbers) -> list[float]:
    """Find the figures below zero that fill a whole spectrum, or the same bands of every row."""
    if bands.shape[1] < _FEWEST_BANDS:
        return []
    lowest, highest = reduce(np.fmin, each_column(bands)), reduce(np.fmax, each_column(bands))
    flat = np.unique(highest[(highest < 0) & (lowest == highest)]).tolist()
    marks = [each for each in flat[:_MOST_MARKS] if _is_filled_with(bands, each).any()]
    floor = float(np.fmin.reduce(lowest))
    if floor <= _HIGHEST_MARK_OF_A_BAND and floor % 1 == 0:
        constant_count = sum((band == floor).all() for band in each_column(bands))
        is_no_chance = constant_count * len(bands) >= 2 * _FEWEST_BANDS
        if is_no_chance and _stands_apart(floor, bands):
            marks.append(floor)
    return marks


def _is_filled_with(bands: Numbers, mark: float) -> Flags:
    count = sum((band == mark for band in each_column(bands)), np.zeros(len(bands), np.int16))
    has_no_other = all_in_row(lambda band: (band == mark) | np.isnan(band), bands)
    return (count >= _FEWEST_BANDS) & has_no_other


def _stands_apart(mark: float, figures: Numbers) -> bool:
    return not any_figure(lambda each: (np.abs(each - mark) < _CLEARANCE) & (each != mark), figures)
