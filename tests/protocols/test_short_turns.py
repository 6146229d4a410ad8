"""What a protocol's steps do while they hold the writers' lock does not grow with its size."""

from contextlib import contextmanager
from datetime import date, timedelta
from unittest.mock import patch

import pytest
from django.db import connection

from labsite.methods import evaluation
from labsite.methods.registry import fieldwork_of
from protocols.models import Protocol
from protocols.services import corrections, doubts, sign_off
from protocols.services.issuing import issue
from protocols.services.submission import submit_parts
from tests.factories import NOON, PASSWORD

pytestmark = pytest.mark.both_databases


@contextmanager
def short_turns():
    """Fail if a transaction calculates or reads a snapshot. Yield the statements of all of them."""
    statements, calculate = [], evaluation.calculate_document

    def note(execute, sql, *rest):
        if connection.in_atomic_block:
            statements.append(sql)
        return execute(sql, *rest)

    def calculate_with_no_lock(document):
        assert not connection.in_atomic_block
        return calculate(document)

    with (
        connection.execute_wrapper(note),
        patch.object(evaluation, "calculate_document", calculate_with_no_lock),
    ):
        yield statements
    assert statements
    assert not [each for each in statements if each.startswith("SELECT") and '"snapshot"' in each]


def take(step, actor, protocol, *arguments):
    """As a request does, which has not read the snapshot."""
    with short_turns() as statements:
        step(actor, Protocol.objects.defer("snapshot").get(pk=protocol.pk), *arguments)
    return len(statements)


def statements_of_each_step(lab, count, day):
    project, counts = lab.create_project(), []
    starts = (NOON + timedelta(days=day, hours=hour) for hour in range(count))
    parts = [lab.create_measurement(project, started_at=start) for start in starts]

    def submit():
        with short_turns() as statements:
            protocol = submit_parts(lab.engineer, parts)
        counts.append(len(statements))
        return protocol

    counts.append(take(sign_off.return_protocol, lab.manager, submit(), "Причина"))
    counts.append(take(sign_off.take_back, lab.engineer, submit()))
    counts.append(take(sign_off.approve, lab.manager, protocol := submit(), PASSWORD))
    issue(protocol.pk)
    counts.append(take(corrections.amend, lab.engineer, protocol, "Причина", True))
    lab.change(lab.change(parts[0], label="Иное"), label="")
    counts.append(take(corrections.cancel_amendment, lab.engineer, protocol))
    counts.append(take(corrections.withdraw, lab.manager, protocol, "Причина"))
    return counts


@pytest.mark.usefixtures("committed")
def test_no_step_calculates_or_goes_part_by_part_under_the_lock(lab, settings):
    settings.EMAIL_URL = "smtp://127.0.0.1"  # so that letters are written; nothing sends them
    lab.create_measurement(started_at=NOON - timedelta(days=1))  # so that the meter has a past
    assert statements_of_each_step(lab, 2, day=0) == statements_of_each_step(lab, 4, day=1)


@pytest.mark.usefixtures("committed")
def test_a_managers_decision_on_a_doubt_reads_no_snapshot_under_the_lock(lab):
    protocol = lab.approve()
    failure = lab.create_certificate(lab.meter, passed=False, valid_from=date(2025, 6, 1))
    with short_turns():
        doubts.let_stand(lab.manager, failure, [protocol.pk], "Причина")
        doubts.doubt_again(lab.manager, failure, protocol.pk)


def test_the_readings_of_one_file_share_one_copy_of_it(lab):
    draft = lab.create_measurement()
    file = lab.upload(draft, "LAeq\n40")
    file.readings.set(draft.readings.all())
    first, *others = (files[0] for files in fieldwork_of(draft).files_by_reading.values())
    assert [each is first for each in others] == [True, True]
