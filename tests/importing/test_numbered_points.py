"""Readings whose labels give their points' numbers."""

import pytest

from labsite.importing.proposal.guessing import guess_places
from labsite.importing.proposal.locating import point_number_in
from labsite.importing.services.file_import import plan_of
from tests.importing.test_places import two_flats


def with_points(lab, *names):
    project = lab.create_project()
    for name in names:
        lab.create_point(project, name=name)
    return lab.create_draft(project)


def labelled(*labels):
    return "\n".join(["Name;LAeq", *(f"{label};{40 + n}" for n, label in enumerate(labels))])


def proposed(measurement, in_order=False):
    plan = plan_of(measurement)
    guesses = guess_places(plan, in_order)
    names = {
        each.key: each.sheet.point and each.sheet.point.name for each in plan.offers[0].options
    }
    return [names.get(guesses.get(each.candidate.key)) for each in plan.offers]


@pytest.mark.parametrize(
    "text",
    ["Точка 2", "Тчк2", "т.2", "Т-2", "точка № 2", "КТ 02", "Point 2", "P2", "кв. 7, т. 2, у окна"],
)
def test_a_points_number_is_found_however_it_is_spelled(text):
    assert point_number_in(text) == 2


@pytest.mark.parametrize(
    "text", ["Замер 2", "Объект 2", "step 2", "T20", "т. 1.2", "т1 и т2", "2026-03-10T10", "2"]
)
def test_other_numbers_are_no_points(text):
    assert point_number_in(text) is None


@pytest.mark.parametrize(
    "names", [("1", "2", "10"), ("Т1", "Т2", "Т10"), ("P1 у окна", "P2", "P10")]
)
def test_a_label_finds_the_point_of_its_number(lab, names):
    measurement = with_points(lab, *names)
    lab.upload(measurement, labelled("Тчк 10", "Точка 1", "кв. 1 т.2", "Точка 3"))
    assert proposed(measurement) == [names[2], names[0], names[1], None]


def test_the_room_tells_apart_points_of_one_number(lab):
    measurement = two_flats(lab)
    lab.upload(measurement, labelled("кв 1 кухня P1", "P2"))
    assert proposed(measurement) == ["кв. 1, Кухня, т. 1", None]
    assert proposed(measurement, in_order=True)[1] == "кв. 1, Спальня, т. 2"


@pytest.mark.parametrize("names", [("Окно", "Дверь", "Стол"), ("Т4", "Т5", "Т6")])
def test_in_order_each_number_takes_a_point_of_its_own(lab, names):
    measurement = with_points(lab, *names)
    lab.upload(measurement, labelled("Тчк 1", "Тчк 2", "Тчк 3", "Тчк 1", "Тчк 9"))
    order = [point.name for point in plan_of(measurement).work.points]
    assert proposed(measurement, in_order=True) == [*order, order[0], None]


def test_in_order_numbered_readings_of_one_point_stay_together(lab):
    measurement = with_points(lab, "Т1", "Т2")
    lab.upload(measurement, labelled("Замер 1", "Замер 2", "Замер 3"))
    assert proposed(measurement, in_order=True) == ["Т1"] * 3
