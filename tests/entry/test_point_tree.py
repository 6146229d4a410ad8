from django.db import connection
from django.test.utils import CaptureQueriesContext

from labsite.projects.models import Point, Room
from tests.entry.details import new_in, send
from tests.factories import browser_of
from tests.reading import page_text


def create_storeys(project, numbers):
    rooms = Room.objects.bulk_create(
        Room(project=project, floor=str(floor), unit=f"{floor}{flat}", name=name)
        for floor in numbers
        for flat in (1, 2)
        for name in ("Спальня", "Кухня")
    )
    Point.objects.bulk_create(
        Point(project=project, in_room=room, name=f"{room.pk}.{number}", order=room.pk)
        for room in rooms
        for number in (1, 2, 3)
    )
    return rooms


def test_points_stand_under_their_storey_flat_and_room(lab):
    project = lab.create_project()
    bedroom, *_others = create_storeys(project, [10, 9])
    bedroom.limits.add(lab.create_limit())
    text = page_text(browser_of(lab.engineer).get(new_in(project)))
    assert text.index("Storey 9 flat 91 Спальня") < text.index("Storey 10 flat 101 Спальня")
    assert "their own limits" in text
    send(lab, new_in(project), {"points": list(bedroom.points.all())})
    assert list(project.measurements.get().points.all()) == list(bedroom.points.all())


def test_more_points_take_no_more_queries(lab):
    project, browser, counts = lab.create_project(), browser_of(lab.engineer), []
    browser.get(new_in(project))
    for numbers in ([1], range(2, 12)):
        create_storeys(project, numbers)
        with CaptureQueriesContext(connection) as queries:
            browser.get(new_in(project))
        counts.append(len(queries))
    assert counts[0] == counts[1]
