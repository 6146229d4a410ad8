"""Files become one history's rows."""

from itertools import permutations

import numpy as np
import pytest

from calculations.bands import band_range
from labsite.histories.rows.joining import joined_logs
from labsite.histories.rows.logs import log_of_history
from tests.histories.rows import MOSCOW, at, irregularities, join, log_of, stored, table

OCTAVES = band_range("octave", 125, 4000)


def octaves(weighting, level):
    return {f"L{weighting}eq {band} Hz": level for band in OCTAVES}


def test_files_follow_one_another_in_whatever_order_they_are_given():
    files = [table(range(first, first + 3), {"LAeq": 40 + first}) for first in (0, 3, 6)]

    for order in permutations(files):
        whole = join(*order)
        assert whole.rows.LAeq.tolist() == [40] * 3 + [43] * 3 + [46] * 3
        assert (whole.facts.start, whole.facts.end, whole.facts.count) == (at(0), at(9), 9)
        assert irregularities(whole) == []


def test_levels_and_bands_of_the_same_times_stand_side_by_side():
    levels, bands = table(range(4), {"LAeq": 50, "LASmax": 55}), table(range(4), octaves("Z", 30))

    for whole in (join(levels, bands), join(bands, levels)):
        assert (whole.rows.LAeq.tolist(), whole.rows.LAmax.tolist()) == ([50] * 4, [55] * 4)
        assert whole.facts.bands == tuple(f"octaves.{band}" for band in OCTAVES)
        assert irregularities(whole) == []


def test_with_only_bands_the_level_is_their_sum_and_they_are_kept_unweighted():
    whole = join(table(range(4), octaves("A", 40.1)))

    assert whole.rows.LAeq == pytest.approx([40.1 + 7.7815] * 4, abs=1e-4)  # 10 lg 6
    assert dict(whole.columns())["octaves.500"].tolist() == [43.3] * 4  # A is −3.2 dB there
    assert whole.facts.weighting == "A"


def test_unweighted_bands_are_weighted_for_their_sum():
    bands = octaves("Z", 1) | {"LZeq 125 Hz": 80}

    assert join(table(range(4), bands)).rows.LAeq == pytest.approx([80 - 16.1] * 4, abs=1e-3)


def test_the_maximum_is_the_best_that_every_file_has():
    both = table(range(3), {"LAeq": 50, "LAFmax": 58, "LASmax": 55})
    fast = table(range(3, 6), {"LAeq": 50, "LAFmax": 59})

    assert join(both).facts.maximum == "LASmax"
    assert join(both, fast).facts.maximum == "LAFmax"
    assert join(both, fast).rows.LAmax.tolist() == [58] * 3 + [59] * 3
    assert join(table(range(3))).rows.LAmax is None


def test_overloads_stay_with_their_rows():
    first = table(range(3), {"LAeq": 50, "Overload": [0, 1, 0]})
    second = table(range(3, 6), {"LAeq": 50, "Overload": [0, 0, 1]})

    assert np.flatnonzero(join(second, first).rows.overloads).tolist() == [1, 5]


def test_an_earlier_history_takes_further_files_and_keeps_what_was_irregular():
    first = table([*range(6), *range(2, 8)])
    earlier = stored(first, start=at(4).isoformat())

    whole = joined_logs([log_of(table(range(10, 13))), log_of_history(earlier)], MOSCOW)

    assert whole.facts.count == 11
    assert irregularities(whole) == [("clock_back", 2, 6), ("gap", 8, 10)]


def test_the_meters_own_level_replaces_an_earlier_sum_of_bands():
    earlier = log_of_history(stored(table(range(4), octaves("A", 40))))

    whole = joined_logs([earlier, log_of(table(range(4), {"LAeq": 47.9}))], MOSCOW)

    assert (whole.rows.LAeq.tolist(), len(whole.facts.bands)) == ([47.9] * 4, 6)
