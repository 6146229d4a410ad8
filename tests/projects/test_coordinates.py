import pytest

from tests.factories import browser_of


@pytest.mark.parametrize("pasted", ["56.85961, 35.9119", "56,85961°; 35,9119°"])
def test_both_coordinates_may_be_pasted_from_a_map_as_one_line(lab, pasted):
    project = lab.create_project()
    answers = {"name": "Север", "location": "boundary", "latitude": pasted}
    browser_of(lab.engineer).post(f"/projects/{project.pk}/points/new/", answers)
    point = project.points.get()
    assert (point.latitude, point.longitude) == (56.85961, 35.9119)
