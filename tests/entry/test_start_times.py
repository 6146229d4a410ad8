"""A time typed without its date, in a measurement of several visits."""

from datetime import timedelta

import pytest

from labsite.entry.services.visits import add_visit
from tests.entry.test_cells import edit, outcomes
from tests.factories import NOON
from tests.remembering import remembered


def with_visit(lab, draft, days, hours=0, length=4):
    start = NOON + timedelta(days=days, hours=hours)
    add_visit(
        lab.engineer, draft, {"started_at": start, "ended_at": start + timedelta(hours=length)}
    )
    return draft


@pytest.fixture
@remembered
def draft(lab):
    return lab.create_draft(ended_at=NOON + timedelta(hours=4))


def shown(lab, draft, *edits):
    return [each["error"] or each["stored"] for each in outcomes(lab, draft, *edits)]


def test_it_falls_into_the_one_visit_that_it_fits(lab, draft):
    with_visit(lab, draft, days=5, hours=7)
    assert shown(lab, draft, edit("start", "19:30")) == ["19:30"]
    assert draft.readings.get().start == NOON + timedelta(days=5, hours=7, minutes=30)


def test_of_several_it_follows_the_row_above_and_shows_its_date(lab, draft):
    with_visit(lab, with_visit(lab, draft, days=1), days=2)
    assert "Add the date, as in 12.03.2025 13:00" in shown(lab, draft, edit("start", "13:00"))[0]
    pasted = edit("start", "11.03.2025 13:00"), edit("start", "13:05", position=2)
    assert shown(lab, draft, *pasted) == ["11.03.2025 13:00", "11.03.2025 13:05"]
    assert shown(lab, draft, edit("start", "1310", position=3)) == ["11.03.2025 13:10"]
    # The device knows the cell by what it typed until the answer comes.
    assert shown(lab, draft, edit("start", "13:11", "1310", position=3)) == ["11.03.2025 13:11"]
    assert "Someone else" in shown(lab, draft, edit("start", "13:12", "1310", position=3))[0]


def test_an_entry_waiting_since_before_the_second_visit_goes_up(lab, draft):
    assert shown(lab, draft, edit("start", "13:00")) == ["13:00"]
    with_visit(lab, draft, days=1)
    assert shown(lab, draft, edit("start", "13:02", was="13:00")) == ["10.03.2025 13:02"]
