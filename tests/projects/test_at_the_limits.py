"""A project of the most rooms that it may have."""

import pytest

from labsite.audit.integrity import broken_links, records_unlike_their_log
from labsite.projects.models import Room
from labsite.projects.positions import USUAL_POSITION, Position
from labsite.projects.services.building import add_rooms, confirm_position, new_room
from labsite.projects.services.capacity import MOST_ROOMS
from tests.factories import browser_of

pytestmark = pytest.mark.both_databases


def test_it_is_written_in_bulk_and_then_opens_and_is_intact(lab, django_assert_max_num_queries):
    project = lab.create_project()
    rooms = [
        new_room(Room(unit=str(n), name="Кухня"), [], 1, Position()) for n in range(MOST_ROOMS)
    ]
    with django_assert_max_num_queries(50):
        add_rooms(lab.engineer, project, rooms)
    with django_assert_max_num_queries(30):
        assert confirm_position(lab.engineer, project, USUAL_POSITION) == 1500
    assert browser_of(lab.engineer).get(project.get_absolute_url()).status_code == 200
    assert [*broken_links(), *records_unlike_their_log()] == []
