"""An edit between the calculation and the transaction counts as if it had come before both."""

from datetime import date, timedelta
from functools import partial

import pytest
from django.utils import timezone

from labsite.accounts.models import Laboratory
from labsite.accounts.services import save_client, save_user
from labsite.entry.services.readings import save_reading
from labsite.instruments.services import save_calibration, save_instrument
from labsite.measurements.visits import save_visit
from labsite.projects.services.points import save_point
from labsite.projects.services.projects import save_project
from labsite.projects.services.rooms import save_room
from labsite.references.services.confirmation import confirm, save_reference
from protocols.models import Fragment, Protocol
from protocols.services import corrections
from protocols.services.downloads import download_pdf
from protocols.services.issuing import issue
from protocols.services.sign_off import approve, return_protocol, take_back
from protocols.services.submission import submit, submit_parts
from tests.accreditation.entering import authorise, enter_scope
from tests.factories import NOON, PASSWORD
from tests.methods.test_floors import airborne_test_beside, impact_test
from tests.protocols.own_forms import create_form
from tests.protocols.racing import Race

pytestmark = [pytest.mark.both_databases, pytest.mark.usefixtures("committed")]

LEVELS = {"LAeq": 35, "LAmax": 45}
LOUDER = {"levels": {"LAeq": 37, "LAmax": 46}}


class Job:
    """A measurement that is ready to submit, and the edits that a colleague can make."""

    def __init__(self, lab):
        self.lab, self.by, self.limit = lab, lab.engineer, lab.create_limit()
        self.profile = confirm(lab.manager, lab.create_profile())
        self.draft = lab.create_measurement(limits=[self.limit], profile=self.profile)
        self.project, self.point = self.draft.project, self.draft.points.get()

    def submit(self):
        self.protocol = submit_parts(self.by, [self.draft])
        return self.protocol

    def approve(self):
        return approve(self.lab.manager, self.protocol, PASSWORD)

    def reading(self):
        save_reading(self.by, self.draft.readings.first(), LOUDER)

    def new_reading(self):
        self.lab.add_reading(self.draft, role="background", levels={"LAeq": 30, "LAmax": 33})

    def visit(self):
        save_visit(self.by, self.draft.visits.get(), {"calibration_after": 96})

    def details(self):
        self.lab.change(self.draft, conclusion="Иное")

    def photo(self):
        self.lab.attach(self.draft)

    def archiving(self):
        self.lab.change(self.draft, archived=True)

    def room(self):
        save_room(self.by, self.point.in_room, {"length": 4.5})

    def points_height(self):
        save_point(self.by, self.point, {"height": 1.4})

    def address(self):
        save_project(self.by, self.project, {"address": "Иная улица"})

    def zone(self):
        save_project(self.by, self.project, {"time_zone": "Asia/Omsk"})

    def another_client(self):
        save_project(self.by, self.project, {"client": self.lab.create_client("Другой")})

    def clients_name(self):
        save_client(self.by, self.lab.client, {"name": "Иной"})

    def instrument(self):
        save_instrument(self.by, self.lab.meter, {"accuracy_class": 2})

    def certificate(self):
        save_calibration(self.by, self.lab.meter.calibrations.get(), {"number": "С-2"})

    def failed_verification(self):
        self.lab.create_certificate(self.lab.meter, passed=False, valid_from=date(2025, 3, 1))

    def limits_level(self):
        confirm(self.lab.manager, save_reference(self.by, self.limit, {"LAeq": 30}))

    def new_edition(self):
        self.lab.create_edition(self.limit, date(2025, 3, 1), LAeq=30)

    def profiles_rules(self):
        edited = save_reference(self.by, self.profile, {"rules": {"coverage_factor": 1.65}})
        confirm(self.lab.manager, edited)

    def default_form(self):
        create_form(self.lab, "short", default=True)

    def authorisation(self):
        authorise(self.lab, self.lab.manager, "approve")  # which the engineer then lacks

    def approvers_authorisation(self):
        authorise(self.lab, self.by)  # which the manager then lacks

    def scope(self):
        enter_scope(self.lab, lowest=40)

    def laboratory(self):
        self.lab.configure(address="Иной адрес", number_pattern="Ш-{n}/{year}")

    def posts(self):
        for user in (self.by, self.lab.manager):
            save_user(self.lab.admin, user, {"post": "Иная должность"})

    def lost_roles(self):
        save_user(self.lab.admin, self.by, {"archived": True})
        save_user(self.lab.admin, self.lab.manager, {"is_manager": False, "is_engineer": True})

    def its_meter_in_another_project(self):
        self.lab.create_measurement(started_at=NOON + timedelta(minutes=7))

    def second_submission(self):
        submit(self.lab.manager, self.draft)

    def second_approval(self):
        second = self.lab.create_user("second", is_manager=True, post="Заместитель")
        approve(second, self.protocol, PASSWORD)

    def returning(self):
        return_protocol(self.lab.manager, self.protocol, "Причина")

    def taking_back(self):
        take_back(self.by, self.protocol)


OF_RECORDS = (
    *(Job.room, Job.points_height, Job.address, Job.zone, Job.another_client, Job.clients_name),
    *(Job.instrument, Job.certificate, Job.failed_verification),
    *(Job.limits_level, Job.new_edition, Job.profiles_rules),
    *(Job.authorisation, Job.scope, Job.laboratory, Job.posts, Job.lost_roles),
)
OF_A_DRAFT = (
    *(Job.reading, Job.new_reading, Job.visit, Job.details, Job.photo, Job.archiving),
    *(Job.default_form, Job.its_meter_in_another_project, Job.second_submission),
)
OF_A_SUBMISSION = (
    *(Job.approvers_authorisation, Job.second_approval, Job.returning, Job.taking_back),
)


def assert_is_not_missed(action, edit):
    race = Race(action, edit).run()
    assert race.after != race.before, "The edit must matter, or this shows nothing"
    assert race.outcome == race.after
    assert race.calculations == 2


@pytest.fixture
def job(lab):
    return Job(lab)


@pytest.mark.parametrize("edit", [*OF_A_DRAFT, *OF_RECORDS], ids=lambda edit: edit.__name__)
def test_a_submission_misses_no_edit(job, edit):
    assert_is_not_missed(job.submit, partial(edit, job))


@pytest.mark.parametrize("edit", [*OF_A_SUBMISSION, *OF_RECORDS], ids=lambda edit: edit.__name__)
def test_an_approval_misses_no_edit(job, edit):
    job.submit()
    assert_is_not_missed(job.approve, partial(edit, job))


def test_an_edit_to_a_lender_of_readings_is_not_missed(lab):
    lender = impact_test(lab)
    borrower, row = airborne_test_beside(lab, lender), lender.readings.get(role="background")

    def edit(level):
        return lambda: save_reading(lab.engineer, row, {"thirds": row.thirds | {"500": level}})

    assert_is_not_missed(partial(lab.submit, borrower), edit(21))
    assert_is_not_missed(partial(lab.approve, Protocol.objects.get()), edit(60))


def test_a_pause_that_another_measurement_of_the_visit_had_filled_is_not_missed(lab):
    morning = NOON.replace(hour=8)
    first = lab.create_measurement(started_at=morning)
    second = lab.create_draft(first.project, visits=list(first.visits.all()), started_at=morning)
    for minutes in (0, 5, 10):
        start = morning + timedelta(hours=12.1, minutes=minutes)
        lab.add_reading(second, start=start, duration=300, levels=LEVELS)

    def delete_later_readings():
        for row in first.readings.filter(start__gt=morning):
            save_reading(lab.engineer, row, {"archived": True})

    assert_is_not_missed(partial(lab.submit, second), delete_later_readings)


def test_a_meter_that_another_project_gives_up_is_not_missed(lab, job):
    other = lab.create_measurement(started_at=NOON + timedelta(minutes=7))
    instruments = [lab.create_instrument("meter"), lab.calibrator]
    assert_is_not_missed(job.submit, lambda: lab.change(other, instruments=instruments))


def test_midnight_brings_the_forms_next_edition(lab, job, monkeypatch):
    form, tomorrow = create_form(lab, default=True), Laboratory.objects.get().today + timedelta(1)
    lab.create_edition(form, tomorrow, code="Ф-2")
    later = timezone.now() + timedelta(1)
    assert_is_not_missed(job.submit, lambda: monkeypatch.setattr(timezone, "now", lambda: later))


def test_an_authorisation_that_ends_at_midnight_approves_nothing(lab, job, monkeypatch):
    authorise(lab, lab.engineer)
    authorise(lab, lab.manager, "approve", valid_to=Laboratory.objects.get().today)
    job.submit()
    later = timezone.now() + timedelta(1)
    race = Race(job.approve, lambda: monkeypatch.setattr(timezone, "now", lambda: later)).run()
    assert "no authorisation in force today" in race.outcome[1]


def test_an_amendment_is_not_cancelled_over_an_edit(lab, job):
    protocol = corrections.amend(job.by, lab.issue(job.draft), "Причина")
    assert_is_not_missed(partial(corrections.cancel_amendment, job.by, protocol), job.reading)


def test_a_colleague_who_keeps_typing_cannot_put_it_off_for_ever(job):
    levels = iter((35.5, 36))

    def type_on():
        values = {"levels": LEVELS | {"LAeq": next(levels)}}
        save_reading(job.by, job.draft.readings.first(), values)

    race = Race(job.submit, type_on, edits=2).run()
    assert race.outcome == race.after != race.before
    assert job.protocol.facts.readings[0].levels["LAeq"] == 36


@pytest.mark.parametrize("action", [Job.submit, Job.approve], ids=lambda each: each.__name__)
def test_unrelated_work_causes_no_second_calculation(lab, job, action):
    client = lab.client_user
    elsewhere = lab.create_measurement(started_at=NOON + timedelta(days=1))
    in_the_building = lab.create_measurement(job.project, started_at=NOON + timedelta(days=2))
    waiting = lab.submit(lab.create_measurement(job.project, started_at=NOON + timedelta(days=3)))
    on_the_visit = lab.create_draft(job.project, visits=list(job.draft.visits.all()))
    lab.add_reading(on_the_visit, levels=LEVELS)
    lab.issue(lab.create_measurement(started_at=NOON + timedelta(days=4)))  # which makes the seal
    if action is Job.approve:
        job.submit()

    def work():
        lab.create_point(lab.create_project())
        save_visit(job.by, elsewhere.visits.get(), {"temperature": 20})
        for draft in (elsewhere, in_the_building):
            save_reading(job.by, draft.readings.last(), LOUDER | {"duration": 310})
        lab.submit(elsewhere)
        row = lab.add_reading(on_the_visit, levels=LEVELS)
        save_reading(job.by, row, LOUDER)
        issue(lab.approve(waiting).pk)
        download_pdf(client, Protocol.objects.get(pk=waiting.pk)).close()

    race = Race(partial(action, job), work).run()
    assert race.outcome == race.after
    assert race.calculations == 1


def test_a_calculation_needs_no_kept_piece_of_a_page(lab):
    """Whether an unusable instrument counts is read from one, which it could not store."""
    tapping_machine = lab.create_instrument("tapping_machine")
    draft = lab.create_measurement(instruments=[lab.meter, lab.calibrator, tapping_machine])
    protocol = lab.submit(draft)
    assert Fragment.objects.all().delete()[0]
    assert lab.approve(protocol).number
