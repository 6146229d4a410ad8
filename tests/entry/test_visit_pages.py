from datetime import timedelta

from labsite.measurements.drafts import save_measurement
from labsite.measurements.models import Measurement
from labsite.methods.registry import all_methods
from tests.entry.details import details_of, new_in, send, shown_answers
from tests.factories import NOON, browser_of
from tests.reading import page_text


def sharing_with(lab, other):
    values = {"visits": list(other.visits.all()), "label": "Лифт"}
    return save_measurement(
        lab.engineer, Measurement(project=other.project, method="noise"), values
    )


def test_every_method_asks_for_a_name_and_only_predictions_offer_no_visits(lab):
    project = lab.create_draft().project
    for name, method in all_methods().items():
        page = browser_of(lab.engineer).get(new_in(project, name))
        assert "label" in page.context["form"].fields
        assert ("visit" in page_text(page).lower()) != method.predicts


def test_an_only_visit_is_part_of_the_form(lab):
    draft = lab.create_draft()
    assert "visits" not in shown_answers(lab, details_of(draft))
    send(lab, details_of(draft), {"representative": "Иванов", "calibration_after": "94,1"})
    visit = draft.project.visits.get()
    assert (visit.representative, visit.calibration_after) == ("Иванов", 94.1)


def test_a_ticked_visit_is_shared_and_never_forked(lab):
    project = lab.create_draft().project
    visit = project.visits.get()
    send(lab, new_in(project), {"visits": [visit], "started_at": "", "humidity": "wet"})
    second = project.measurements.first()
    assert "Saved." in page_text(send(lab, details_of(second), {"calibration_before": "90"}))
    assert (project.visits.get().calibration_before, visit.measurements.count()) == (94, 2)

    send(lab, details_of(second), {"visits": [], "started_at": NOON + timedelta(days=1)})
    assert (second.visits.get() != visit, second.calibration_before) == (True, None)


def test_a_visit_that_became_shared_meanwhile_is_not_forked(lab):
    draft = lab.create_draft()
    shown = shown_answers(lab, details_of(draft))
    sharing_with(lab, draft)
    assert "The visits changed" in page_text(send(lab, details_of(draft), {"humidity": 40}, shown))
    assert draft.project.visits.count() == 1


def test_a_visit_is_added_then_dropped_and_archived(lab):
    draft = lab.create_draft(humidity=40, project=lab.create_project(time_zone="Asia/Omsk"))
    send(lab, f"/measurements/{draft.pk}/visits/new/", {"started_at": "2025-03-11T15:00"})
    first, second = draft.visits.all()
    assert second.started_at == NOON + timedelta(days=1)
    assert set(second.instruments.all()) == {lab.meter, lab.calibrator}
    assert (second.calibration_before, second.humidity) == (None, None)

    browser, archive = browser_of(lab.engineer), f"/visits/{second.pk}/archive/"
    assert "still uses" in page_text(browser.post(archive, {"archived": 1}, follow=True))
    send(lab, details_of(draft), {"visits": [first]})
    browser.post(archive, {"archived": 1})
    assert list(draft.project.visits.filter(archived=False)) == [draft.visits.get()] == [first]


def test_a_visits_page_shows_what_someone_else_changed(lab):
    path = f"/visits/{lab.create_draft().visits.get().pk}/"
    shown = shown_answers(lab, path)
    send(lab, path, {"humidity": 40})
    assert "Someone else changed" in page_text(send(lab, path, {"humidity": 50}, shown))


def test_a_frozen_visit_offers_a_draft_its_own_copy(lab):
    submitted = lab.create_measurement()
    draft, visit = sharing_with(lab, submitted), submitted.visits.get()
    lab.submit(submitted)
    assert "Make its own copy" in page_text(browser_of(lab.engineer).get(details_of(draft)))
    path = f"/visits/{visit.pk}/?measurement={draft.pk}"
    assert "cannot be changed" in page_text(send(lab, path, {"humidity": 50}))
    send(lab, path, {"humidity": 50, "own_copy": ""})
    assert (draft.humidity, draft.calibration_before, submitted.humidity) == (50, 94, None)
