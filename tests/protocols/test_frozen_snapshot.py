import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from protocols.services.issuing import issue


@pytest.mark.both_databases
def test_approving_and_issuing_do_not_write_the_snapshot_again(lab):
    protocol = lab.submit()
    with CaptureQueriesContext(connection) as queries:
        issue(lab.approve(protocol).pk)
    updates = [each["sql"] for each in queries if each["sql"].startswith('UPDATE "protocols_pro')]
    assert len([each for each in updates if '"status" =' in each.partition("WHERE")[0]]) == 2
    assert not any('"snapshot" =' in each for each in updates)
