import pytest

from labsite.projects.services.projects import save_project
from tests.accounts.test_series import set_clock
from tests.factories import api_of
from tests.paperwork.requests.entering import enter_request

ROOT = "/api/v1/requests/"


@pytest.fixture
def api(lab):
    api = api_of(lab.engineer)
    api.defaults["HTTP_ACCEPT_LANGUAGE"] = "en"
    return api


def test_a_project_is_enough_and_the_status_follows_the_work(lab, api, monkeypatch):
    set_clock(monkeypatch, 2026, 6, 1)
    project = lab.create_project()
    made = api.post(ROOT, {"project": project.pk, "status": "issued"}).json()
    assert [made[key] for key in ("number", "received_on", "status")] == [
        *("1/2026", "2026-06-01", "received")
    ]
    lab.create_measurement(project)
    enter_request(lab)
    changed = api.patch(f"{ROOT}{made['id']}/", made | {"assignee": lab.manager.pk}).json()
    assert changed == made | {"assignee": lab.manager.pk, "status": "measured", "version": 2}
    assert api.get(ROOT, {"status": "measured"}).json()["results"] == [changed]
    assert len(api.get(f"{ROOT}{made['id']}/history/").json()["results"]) == 2


def test_each_refusal_names_its_field(lab, api):
    taken = enter_request(lab)
    archived = save_project(lab.engineer, lab.create_project(), {"archived": True})
    for name, value in [
        ("project", archived.pk),
        ("project", None),
        ("number", taken.number),
        ("received_on", "2999-01-01"),
        ("received_on", "0026-01-01"),
        ("due_on", "2001-01-01"),
        ("assignee", lab.client_user.pk),
        ("methods", ["light"]),
    ]:
        answer = api.post(ROOT, {"project": taken.project_id, name: value})
        assert answer.status_code == 400
        assert [key.partition(".")[0] for key in answer.json()] == [name]


def test_the_review_is_read_recorded_and_taken_back(lab, api):
    own = f"{ROOT}{enter_request(lab, methods=['noise']).pk}/"
    before = api.get(f"{own}review/").json()
    assert (before["decision"], before["facts"]["methods"][0]["name"]) == ("", "noise")
    assert list(api.post(f"{own}review/", {"decision": "declined"}).json()) == ["review_notes"]
    after = api.post(f"{own}review/", {"decision": "declined", "review_notes": "Нет людей"}).json()
    assert (after["reviewed_by"], after["facts"]) == (lab.engineer.pk, before["facts"])
    assert api.post(f"{own}review/", {"decision": "accepted"}).status_code == 409
    assert api.patch(own, {"decision": "accepted"}).json()["status"] == "declined"
    assert api.delete(f"{own}review/").status_code == 204
    assert api.get(f"{own}review/").json() == before
