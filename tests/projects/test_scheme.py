"""The scheme of outdoor points, measured as a reader would: with its own scale bar."""

import random
from itertools import combinations

import lxml.html
import pytest
from django.utils import translation

from labsite.projects.models import Point
from labsite.projects.scheme import scheme_of
from labsite.projects.templatetags.schemes import scheme
from tests.factories import browser_of
from tests.reading import page_text

CAPTION = "Outdoor points, drawn from their coordinates"


def points_at(*places):
    return [
        Point(name=f"Point {number}", location="territory", latitude=north, longitude=east)
        for number, (north, east) in enumerate(places, 1)
    ]


def points_apart(*offsets):
    """So many metres east and north of 60° N, 30° E."""
    return points_at(*((60 + north / 111_412, 30 + east / 55_800) for east, north in offsets))


def drawn(points, language="en"):
    with translation.override(language):
        return lxml.html.fromstring(scheme(points))


def labels_of(figure):
    return figure.xpath("svg/text/text()")


def legend_of(figure):
    return " ".join(figure.find("figcaption").text_content().split())


def metres_from_the_first(figure):
    """Return each other dot's metres to the right of the first, and above it."""
    (bar,) = figure.xpath("//rect[@class='bar']")
    length, unit = bar.getparent()[-1].text.split()
    scale = int(length) * {"m": 1, "м": 1, "km": 1000}[unit] / float(bar.get("width"))
    (x, y), *others = (map(float, at[10:-1].split()) for at in figure.xpath("//circle/@transform"))
    return [((right - x) * scale, (y - down) * scale) for right, down in others]


# On WGS 84 a degree of latitude and one of longitude are 110 574 m and 111 320 m at the equator,
# 111 412 m and 55 800 m at 60°, and 111 493 m and 47 176 m at 65°.
@pytest.mark.parametrize(
    ("places", "language", "east", "north"),
    [
        ([(0, 30), (0.001, 30.001)], "en", 111.3, 110.6),
        ([(60, 30), (60.001, 30.001)], "ru", 55.8, 111.4),
        ([(-60, -30), (-60.001, -30.004)], "en", -223.2, -111.4),
        ([(65, 179.999), (65.0005, -179.998)], "ru", 141.5, 55.7),
        ([(60, 30), (60, 30.1)], "en", 5580, 0),
    ],
)
def test_distances_are_true_and_north_is_up(places, language, east, north):
    figure = drawn(points_at(*places), language)
    assert metres_from_the_first(figure) == [pytest.approx((east, north), rel=0.004, abs=0.1)]
    assert "," not in "".join(figure.xpath("svg//*/@*"))


def test_one_point_has_a_scale_and_its_name():
    (point,) = points_at((60, 30))
    point.name = "By the <b>gate</b>"
    figure = drawn([point])
    assert figure.xpath("//text/text()") == ["1", "N", "0", "10 m"]
    assert "its number: 1 — By the <b>gate</b>." in legend_of(figure)


def test_a_name_that_is_only_its_number_is_not_in_the_legend():
    first, second = points_apart((0, 0), (0, 10))
    first.name, second.name = "1", "Gate"
    assert "its number: 2 — Gate." in legend_of(drawn([first, second]))


def test_points_keep_the_numbers_in_their_names():
    figure = drawn(points_apart(*((0, 10 * each) for each in range(5)))[2:])
    assert labels_of(figure) == ["3", "4", "5"]
    assert legend_of(figure) == (
        f"{CAPTION} ● a measurement point and its number. "
        "Buildings and sources of noise are not shown."
    )


def test_the_storeys_of_a_facade_share_a_dot_and_do_not_make_another_point_far_off():
    figure = drawn(points_apart(*[(0, 0)] * 5, (1500, 0)))
    assert labels_of(figure) == ["1–5", "6"]
    assert metres_from_the_first(figure) == [pytest.approx((1500, 0), abs=3)]
    assert "share a label" in legend_of(figure)


def test_a_long_label_is_spelled_out_in_the_legend():
    figure = drawn(points_apart(*[(0, 0), (20, 0)] * 6))
    assert labels_of(figure) == ["1*", "2*"]
    assert "1* — 1, 3, 5, 7, 9, 11. 2* — 2, 4, 6, 8, 10, 12." in legend_of(figure)


def scattered(count):
    chance = random.Random(1)
    return [(chance.gauss(0, 200), chance.gauss(0, 150)) for _each in range(count)]


@pytest.mark.parametrize(
    "offsets",
    [
        scattered(100),
        [(20 * each, 0) for each in range(100)],
        [(0, 20 * each) for each in range(100)],
        [(50 * (each % 10), 50 * (each // 10)) for each in range(100)],
    ],
)
def test_a_hundred_points_are_all_labelled_and_nothing_is_covered(offsets):
    drawing = scheme_of(points_apart(*offsets))
    boxes = [label.box for label in drawing.labels]
    assert sorted(each for label in drawing.labels for each in label.numbers) == [*range(1, 101)]
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))
    assert min(box.distance_to(dot) for box in boxes for dot in drawing.dots.values()) > 3.5
    assert drawing.frame.holding([drawing.frame, *boxes]) == drawing.frame


def test_the_legend_names_the_points_that_have_no_room_for_a_number():
    figure = drawn(points_apart(*((10 * (each % 20), 10 * (each // 20)) for each in range(400))))
    assert (len(figure.xpath("//circle")), labels_of(figure)) == (400, [])
    assert "Shown with no number, for want of room: 1–400." in legend_of(figure)


def test_points_with_no_coordinates_or_far_off_are_named_and_leave_the_others_legible():
    # Point 4 has a slip of 0.1° of latitude, which is 11.1 km.
    points = points_at((60, 30), (60, 30.001), (60.0005, 30), (60.1, 30), (None, None))
    figure = drawn([*points, Point(name="Point 6", location="room", latitude=60, longitude=30)])
    assert labels_of(figure) == ["1", "2", "3"]
    assert metres_from_the_first(figure)[0] == pytest.approx((55.8, 0), abs=0.2)
    assert legend_of(figure).endswith(
        "Not shown, having no coordinates: Point 5. "
        "Not shown, being far from the others: Point 4 (≈ 11 km)."
    )


@pytest.mark.parametrize("places", [[(60, 30), (30, 60)], [(90, 0), (-90, 180)]])
def test_two_points_that_no_flat_map_holds(places):
    figure = drawn(points_at(*places))
    assert len(labels_of(figure)) == 1
    assert "far from the others" in legend_of(figure)


def test_the_projects_page_shows_it_until_a_plan_marks_the_points(lab):
    def text():
        return page_text(browser_of(lab.engineer).get(project.get_absolute_url()))

    project = lab.create_project()
    lab.create_point(project, location="territory")
    assert CAPTION not in text()
    point = lab.create_point(project, location="territory", latitude=60, longitude=30)
    assert CAPTION in text()
    assert "Annex A also asks for the buildings and the sources of noise" in text()
    lab.mark(lab.create_plan(project), point=point)
    assert CAPTION not in text()
