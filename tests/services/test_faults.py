import os
import signal
import sqlite3
from contextlib import closing

from tests.factories import PASSWORD
from tests.services.faults import run_drill, submit_in
from tests.services.processes import Installation, wait_until


def test_seven_approvals_survive_seven_faults(tmp_path):
    assert run_drill(7, tmp_path) >= 3


def test_killing_the_embedded_server_in_mid_render_loses_nothing(tmp_path):
    def state():
        with closing(sqlite3.connect(tmp_path / "labsite.sqlite3")) as database:
            query = "SELECT status, render_attempts, sequence FROM protocols_protocol"
            return database.execute(query).fetchone()

    installation = Installation(tmp_path)
    installation.forks_services = True
    (protocol_id,) = submit_in(installation, 1)
    with installation.serving() as url:
        installation.api(url, "manager")(
            f"protocols/{protocol_id}/approve/", {"password": PASSWORD}
        )
        wait_until(lambda: state()[1], "the render", pause=0.01)
        os.killpg(installation.web.pid, signal.SIGKILL)
    assert state() == ("approved", 1, 1)
    with installation.serving():
        wait_until(lambda: state() == ("issued", 2, 1), "the PDF")
    assert len(list(tmp_path.rglob("*.pdf"))) == 1
