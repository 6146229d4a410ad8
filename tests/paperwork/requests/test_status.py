from datetime import date

import pytest
from django.core.exceptions import ValidationError

from labsite.audit.services import save_record
from labsite.measurements.models import ClientRequest, Reading
from labsite.measurements.models.request_status import RequestStatus
from labsite.paperwork.models import HandOver
from labsite.paperwork.requests.services import record_review, save_request, take_review_back
from labsite.paperwork.requests.work import RequestWork
from protocols.external import services as external
from protocols.services.corrections import amend, cancel_amendment, withdraw
from protocols.services.issuing import issue
from protocols.services.sign_off import return_protocol
from tests.external.entering import enter_external
from tests.paperwork.requests.entering import enter_request

pytestmark = pytest.mark.both_databases
REASON = "Ошибка в адресе"


@pytest.fixture
def job(lab):
    return enter_request(lab, received_on=date(2025, 3, 1), due_on=date(2025, 4, 1))


def status_of(request):
    """Every way of asking must agree."""
    status = RequestWork(request).status
    is_open = request in ClientRequest.objects.open()
    assert is_open == (status not in ("handed_over", "declined"))
    assert (request in ClientRequest.objects.overdue(date(2025, 4, 2))) == is_open
    for each in RequestStatus:
        assert (request in ClientRequest.objects.in_status(each)) == (each == status)
    return status


def hand_over(lab, request, **protocols):
    values = {"handed_over_on": date(2025, 4, 1), "way": "post", **protocols}
    return save_record(lab.engineer, HandOver(request=request), values)


def test_it_follows_the_work_there_and_back(lab, job):
    empty = lab.create_draft(job.project)
    assert status_of(job) == "received"
    measurement = lab.create_measurement(job.project)
    assert status_of(job) == "measured"
    protocol = lab.issue(measurement)
    assert status_of(job) == "measured"
    lab.change(empty, archived=True)
    assert (status_of(job), RequestWork(job).awaiting_hand_over) == ("issued", [protocol])
    mistaken = hand_over(lab, job, protocols=[protocol])
    assert (status_of(job), RequestWork(job).awaiting_hand_over) == ("handed_over", [])
    save_record(lab.engineer, mistaken, {"archived": True})
    assert (status_of(job), RequestWork(job).awaiting_hand_over) == ("issued", [protocol])
    hand_over(lab, job, protocols=[protocol])
    assert status_of(job) == "handed_over"

    amend(lab.engineer, protocol, REASON)
    assert status_of(job) == "measured"
    cancel_amendment(lab.engineer, protocol)
    assert status_of(job) == "handed_over"
    amend(lab.engineer, protocol, REASON)
    replacement = lab.issue(lab.change(measurement, sources="Вентилятор"))
    assert (status_of(job), RequestWork(job).valid_protocols) == ("issued", [replacement])
    hand_over(lab, job, protocols=[replacement])
    withdraw(lab.manager, replacement, REASON)
    assert status_of(job) == "measured"


def test_where_too_many_are_unfinished_to_list(lab, job, monkeypatch):
    monkeypatch.setattr("labsite.measurements.models.request._FEW_UNFINISHED", 0)
    assert status_of(job) == "received"


def test_only_readings_with_figures_that_are_in_use_count(lab, job):
    draft = lab.create_draft(job.project)
    lab.add_reading(draft, duration=300)
    lab.add_reading(draft, levels={"LAeq": 35}, excluded=True)
    lab.change(lab.create_measurement(job.project), archived=True)
    lab.create_measurement(job.project, request=None)
    assert status_of(job) == "received"
    lab.add_reading(draft, levels={"LAeq": 35})
    assert status_of(job) == "measured"


def test_the_spectra_of_a_prediction_are_no_readings(lab, job):
    draft = lab.create_draft(job.project, "impact_prediction")
    Reading.objects.create(measurement=draft, role="floor", position=1, octaves={"125": 70})
    assert status_of(job) == "received"


def test_protocols_of_both_kinds_must_all_be_handed_over(lab, job):
    numbered = enter_external(lab, pdf=None, request=job)
    assert status_of(job) == "received"
    made_elsewhere = enter_external(lab, request=job)
    assert status_of(job) == "measured"
    external.withdraw(lab.manager, numbered, REASON)
    assert status_of(job) == "issued"
    hand_over(lab, job, external_protocols=[made_elsewhere])
    assert status_of(job) == "handed_over"
    waiting = lab.submit(lab.create_measurement(job.project, request=job))
    assert status_of(job) == "measured"
    issue(lab.approve(waiting).pk)
    assert (status_of(job), RequestWork(job).awaiting_hand_over) == ("issued", [waiting])


def test_it_cannot_be_declined_or_archived_under_a_protocol(lab, job):
    protocol = lab.submit(lab.create_measurement(job.project))
    with pytest.raises(ValidationError, match="valid or waiting protocol"):
        record_review(lab.manager, job, "declined", REASON)
    with pytest.raises(ValidationError, match="valid or waiting protocol"):
        save_request(lab.manager, job, {"archived": True})
    return_protocol(lab.manager, protocol, REASON)
    record_review(lab.manager, job, "declined", REASON)
    assert status_of(job) == "declined"
    take_review_back(lab.manager, job)
    assert status_of(job) == "measured"


def test_its_project_is_fixed_once_work_is_tied_to_it(lab, job):
    first, second = job.project, lab.create_project()
    save_request(lab.engineer, job, {"project": second})
    lab.change(lab.create_draft(second), archived=True)
    with pytest.raises(ValidationError, match="project cannot be changed"):
        save_request(lab.engineer, job, {"project": first})
