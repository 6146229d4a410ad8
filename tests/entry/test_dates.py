from datetime import timedelta

from labsite.entry.services.dates import misdated_readings
from labsite.methods.registry import fieldwork_of
from tests.factories import NOON, browser_of
from tests.reading import page_text

HOUR, DAY = timedelta(hours=1), timedelta(days=1)
OFFER = "Move the readings to this date"


def draft_with(lab, *starts):
    project = lab.create_project()
    lab.create_point(project)
    draft = lab.create_draft(project, started_at=NOON, ended_at=None)
    for start in starts:
        lab.add_reading(draft, start=start, levels={"LAeq": 35, "LAmax": 45})
    return draft


def test_one_button_moves_readings_to_the_corrected_date_and_keeps_their_times(lab):
    wrong = NOON - 30 * DAY
    draft, browser = draft_with(lab, wrong + HOUR, wrong + 13 * HOUR), browser_of(lab.engineer)
    assert OFFER in page_text(browser.get(draft.get_absolute_url()))
    browser.post(f"/measurements/{draft.pk}/dates/")
    assert [row.start for row in draft.readings.all()] == [NOON + HOUR, NOON + 13 * HOUR]
    assert OFFER not in page_text(browser.get(draft.get_absolute_url()))


def test_readings_that_need_another_visit_or_an_earlier_start_are_left_alone(lab):
    for starts in ([NOON, NOON + 2 * DAY], [NOON - 5 * DAY, NOON - 3 * DAY], [NOON - HOUR]):
        assert not misdated_readings(fieldwork_of(draft_with(lab, *starts)))
