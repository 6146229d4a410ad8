import pytest

from calculations.coordinates import (
    Coordinates,
    Suspicion,
    distance_between,
    doubts_about,
    offset_from,
)

PLOT = [Coordinates(55.7558 + step / 5000, 37.6173 + step % 2 / 1000) for step in range(5)]
MOSCOW = [Coordinates(55.76, 37.62)]


def suspicions(places, towns=()):
    return {place: doubt.suspicion for place, doubt in doubts_about(places, towns).items()}


@pytest.mark.parametrize(
    ("latitude", "east", "north"),  # the lengths of a degree on WGS 84, in metres
    [(0, 111_320, 110_574), (45, 78_847, 111_132), (60, 55_800, 111_412)],
)
def test_a_hundredth_of_a_degree_in_metres(latitude, east, north):
    offset = offset_from(Coordinates(latitude - 0.005, 30), Coordinates(latitude + 0.005, 30.01))
    assert offset == pytest.approx((east / 100, north / 100), abs=0.01)


def test_a_site_may_span_the_180th_meridian():
    west, east = Coordinates(60, 179.995), Coordinates(60, -179.995)
    assert offset_from(west, east) == pytest.approx((558, 0), abs=0.01)
    assert not suspicions([west, east, Coordinates(60.001, 179.999)])


def test_a_quarter_of_a_meridian():
    quarter = distance_between(Coordinates(0, 10), Coordinates(90, 0))
    assert quarter == pytest.approx(10_001_966, rel=0.001)


def test_a_plot_and_a_long_road_are_not_questioned():
    assert not suspicions(PLOT, MOSCOW)
    assert not suspicions([Coordinates(55 + step / 4, 37) for step in range(9)], MOSCOW)
    assert not suspicions([Coordinates(55.7, 37.6), Coordinates(55.8, 37.7)], MOSCOW)


def test_a_wrong_digit_is_far_off():
    stray = Coordinates(55.8562, 37.6173)
    ((place, doubt),) = doubts_about([stray, *PLOT]).items()
    assert (place, doubt.suspicion) == (stray, Suspicion.FAR_OFF)
    assert doubt.distance == pytest.approx(11_100, rel=0.01)


def test_one_of_two_is_questioned_when_they_are_a_degree_apart():
    assert list(suspicions([PLOT[0], Coordinates(56.7558, 37.6173)]).values()) == [
        Suspicion.FAR_OFF
    ]


@pytest.mark.parametrize("count", range(1, 6))
def test_however_many_are_swapped_those_are_named(count):
    swapped = [place.swapped for place in PLOT[:count]]
    assert suspicions([*swapped, *PLOT[count:]], MOSCOW) == dict.fromkeys(
        swapped, Suspicion.SWAPPED
    )


def test_the_others_show_a_swap_with_no_towns():
    assert suspicions([PLOT[0].swapped, *PLOT[1:]]) == {PLOT[0].swapped: Suspicion.SWAPPED}


def test_a_latitude_over_90_is_swapped():
    assert suspicions([Coordinates(131.9, 43.1)]) == {(131.9, 43.1): Suspicion.SWAPPED}


def test_zeros_are_questioned_and_do_not_move_the_site():
    assert suspicions([Coordinates(0, 0)] * 3 + PLOT[:1]) == {(0, 0): Suspicion.ZERO}
