"""Approvals while things break: `python -m tests.services.faults 200`."""

import hashlib
import os
import signal
import sys
import tempfile
import time
import urllib.error
from contextlib import ExitStack, closing, suppress

import psycopg2

from tests.services.processes import PASSWORD, postgresql, wait_until
from tests.services.production import Production, command_of


def submit_in(installation, count):
    """Sets up a laboratory, and gives the ids of so many submitted protocols."""
    installation.run("migrate")
    made = f"print(*(lab.submit().pk for _ in range({count})))"
    return installation.script(f"from tests.factories import Lab; lab = Lab(); {made}").split()


class Drill:
    def __init__(self, cluster, production, manager):
        self.cluster, self.production, self.manager = cluster, production, manager
        self.workers = ExitStack()

    def start_worker(self):
        self.worker = self.workers.enter_context(self.production.service("worker"))

    def ask(self, query):
        with closing(psycopg2.connect(self.cluster.url)) as database, database.cursor() as cursor:
            cursor.execute(query)
            return cursor.fetchall()

    def count(self, condition):
        return self.ask(f"SELECT count(*) FROM protocols_protocol WHERE {condition}")[0][0]

    def approve(self, protocol_id):
        """As a person would: again, until it works."""
        route = f"protocols/{protocol_id}/approve/"
        wait_until(lambda: self.manager(route, {"password": PASSWORD}), "an approval", 90)

    def approve_and_see_it_rendering(self, protocol_id):
        self.approve(protocol_id)
        taken = f"id = {protocol_id} AND render_attempts > 0"
        wait_until(lambda: self.count(taken), "a render", 180, pause=0.01)

    def kill_a_worker_in_mid_render(self, protocol_id):
        self.approve_and_see_it_rendering(protocol_id)
        os.killpg(self.worker.pid, signal.SIGKILL)
        assert self.count(f"id = {protocol_id} AND status = 'approved'")
        self.start_worker()

    def stop_and_empty_redis(self, protocol_id):
        self.production.broker.close()
        self.approve(protocol_id)
        self.production.start_redis()

    def crash_postgresql_in_mid_render(self, protocol_id):
        self.approve_and_see_it_rendering(protocol_id)
        self.cluster.stop()
        with suppress(urllib.error.HTTPError):
            self.manager("protocols/")
        time.sleep(1)
        self.cluster.start()

    def deliver_a_job_twice(self, protocol_id):
        self.approve(protocol_id)
        send = f"issue_protocol.delay({protocol_id})"
        self.production.script(f"from protocols.tasks import issue_protocol; {send}; {send}")

    def break_the_storage(self, protocol_id):
        files = self.production.folder / "files"
        files.mkdir(exist_ok=True)
        aside = files.rename(files.with_name("aside"))
        files.touch()
        self.approve(protocol_id)
        wait_until(
            lambda: self.count(f"id = {protocol_id} AND render_error <> ''"), "a failure", 180
        )
        files.unlink()
        aside.rename(files)

    def approve_all(self, ids):
        faults = [
            self.kill_a_worker_in_mid_render,
            self.stop_and_empty_redis,
            self.crash_postgresql_in_mid_render,
            self.deliver_a_job_twice,
            self.break_the_storage,
        ]
        every = max(len(ids) // 10, 2)  # a long drill has each fault twice
        for index, protocol_id in enumerate(ids, 1):
            step = self.approve if index % every else faults[(index // every - 1) % len(faults)]
            step(protocol_id)
        wait_until(lambda: not self.count("status <> 'issued'"), "every PDF", 60 + 2 * len(ids))

    def check(self, count):
        rows = self.ask("SELECT sequence, pdf, sha256 FROM protocols_protocol ORDER BY sequence")
        assert [sequence for sequence, _name, _hash in rows] == list(range(1, count + 1))
        files = self.production.folder / "files"
        stored = {
            str(each.relative_to(files)): hashlib.sha256(each.read_bytes()).hexdigest()
            for each in files.rglob("*.pdf")
        }
        assert stored == {name: sha256 for _sequence, name, sha256 in rows}
        assert self.count("render_attempts > 1") >= 3  # so the faults did strike
        self.production.run("check_integrity")


def run_drill(count, folder):
    with postgresql() as cluster:
        production = Production(folder, cluster.url, LABSITE_LEASE_SECONDS="6")
        ids = submit_in(production, count)
        with (
            production.broker,
            production.serving("--host", "127.0.0.1", command=command_of("web")) as url,
        ):
            production.start_redis()
            drill = Drill(cluster, production, production.api(url, "manager"))
            with drill.workers, production.service("beat"):
                drill.start_worker()
                drill.approve_all(ids)
            drill.check(count)
            return drill.count("render_attempts > 1")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as data_folder:
        retried = run_drill(int(sys.argv[1]), data_folder)
    print(f"Each has one PDF with its hash, and the numbers have no gap. Tried again: {retried}")
