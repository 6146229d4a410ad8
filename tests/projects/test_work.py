"""What a project's page says of its work."""

import re
from unittest.mock import patch

from labsite.projects.services.points import save_point
from labsite.projects.services.rooms import save_room
from labsite.references.services.confirmation import save_reference
from protocols.dashboards.project_work import ProjectWork
from protocols.services.corrections import withdraw
from protocols.services.submission import submit_parts
from tests.factories import browser_of
from tests.reading import page_text


def test_the_page_names_what_is_missing_without_evaluating_a_draft(lab):
    project, browser = lab.create_project(), browser_of(lab.engineer)
    assert "Where to start" in page_text(browser.get(project.get_absolute_url()))
    ready = lab.create_measurement(project)
    lab.create_point(project, room="Кухня")
    blocked = lab.create_draft(project)
    with patch("labsite.methods.evaluation.evaluate_fieldwork", side_effect=AssertionError):
        page = browser.get(project.get_absolute_url())
    assert "Points with no noise readings: 1 Кухня" in page_text(page)
    assert re.findall(r'<a class="button primary" href="(.*?)"', page.content.decode()) == [
        blocked.get_absolute_url()
    ]
    for draft, words in ((ready, "Ready to submit"), (blocked, "Cannot be submitted yet")):
        assert words in page_text(browser.get(f"/measurements/{draft.pk}/readiness/"))


def test_each_part_of_a_protocol_shows_its_own_verdict(lab):
    project = lab.create_project()
    limits = [lab.create_limit(LAeq=level, LAmax=None) for level in (90, 20)]
    parts = [lab.create_measurement(project, limits=[each]) for each in limits]
    submit_parts(lab.engineer, parts, "ru", "full")
    (group,) = ProjectWork(project).measured
    assert [each.verdict for each in group.entries] == ["complies", "exceeds"]


def test_a_withdrawn_protocol_gives_no_verdict(lab):
    measurement = lab.create_measurement(limits=[lab.create_limit(LAeq=90, LAmax=None)])
    protocol = lab.issue(measurement)
    assert ProjectWork(measurement.project).entries[0].verdict == "complies"
    withdraw(lab.manager, protocol, "Ошибка в адресе")
    assert ProjectWork(measurement.project).entries[0].verdict == ""


def test_a_restored_room_leaves_a_point_that_was_archived_on_its_own(lab):
    project = lab.create_project()
    kept, dropped = lab.create_point(project), lab.create_point(project)
    save_point(lab.engineer, dropped, {"archived": True})
    for archived in (True, False, True, False):
        save_room(lab.engineer, kept.in_room, {"archived": archived})
        assert list(project.points.filter(archived=False)) == ([] if archived else [kept])


def test_copying_names_the_archived_limits_that_it_leaves(lab):
    limit = lab.create_limit(place="Старые нормы")
    room = lab.create_point(lab.create_project()).in_room
    save_room(lab.engineer, room, {"unit": "1", "limits": [limit]})
    save_reference(lab.engineer, limit, {"archived": True})
    browser, path = browser_of(lab.engineer), f"/rooms/{room.pk}/copy-flat/"
    before, after = browser.get(path), browser.post(path, {"units": "2"}, follow=True)
    assert after.redirect_chain
    for page in (before, after):
        assert "Archived limits are not copied: Старые нормы (day)." in page_text(page)
